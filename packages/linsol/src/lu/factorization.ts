import type { Width } from '../kernels/workspace.js';

/**
 * The factors of a combination of one matrix A with a mass matrix M. They are real or complex for
 * life, and real ones ignore the imaginary arguments.
 */
export interface Factorization {
  /**
   * Factors `shift` M + (`real` + i `imaginary`) A from A's present values, which it leaves alone.
   * `mass` is stored as A is; without it, M is the identity. False if the result is singular.
   */
  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean;
  /** Overwrites the right side with the solution. */
  solve(re: Float64Array, im: Float64Array): void;
}

/** Writes `count` entries of the combination, but for the identity, from entry `to` of `out`. */
export function combineRange(
  out: Float64Array,
  to: number,
  values: Float64Array,
  from: number,
  count: number,
  width: Width,
  shift: number,
  real: number,
  imaginary: number,
  mass: Float64Array | undefined,
): void {
  if (width === 1) for (let j = 0; j < count; j++) out[to + j] = real * values[from + j];
  else {
    for (let j = 0; j < count; j++) {
      out[2 * (to + j)] = real * values[from + j];
      out[2 * (to + j) + 1] = imaginary * values[from + j];
    }
  }
  if (mass) for (let j = 0; j < count; j++) out[width * (to + j)] += shift * mass[from + j];
}

/** Copies `count` entries of a right side, from `first` on, to entry `to` of `out`. */
export function interleave(
  out: Float64Array,
  to: number,
  re: Float64Array,
  im: Float64Array,
  first: number,
  count: number,
  width: Width,
): void {
  for (let j = 0; j < count; j++) out[(to + j) * width] = re[first + j];
  if (width === 2) for (let j = 0; j < count; j++) out[2 * (to + j) + 1] = im[first + j];
}

/** The reverse of `interleave`. */
export function separate(
  source: Float64Array,
  from: number,
  re: Float64Array,
  im: Float64Array,
  first: number,
  count: number,
  width: Width,
): void {
  for (let j = 0; j < count; j++) re[first + j] = source[(from + j) * width];
  if (width === 2) for (let j = 0; j < count; j++) im[first + j] = source[2 * (from + j) + 1];
}
