import type { StoredMatrix } from '../matrices/stored-matrix.js';

/** The factors of a combination of one matrix A with the identity or a mass matrix M. */
export interface Factorization {
  /**
   * Factors `shift` M + `scale` A from A's present values, which it leaves alone. M has A's
   * structure, and is the identity by default. False if the result is singular.
   */
  factor(shift: number, scale: number, mass?: StoredMatrix): boolean;
  /** Overwrites `b` with the solution. */
  solve(b: Float64Array): void;
}

/** As `Factorization`, for M + (`real` + i `imaginary`) A. */
export interface ComplexFactorization {
  factor(real: number, imaginary: number, mass?: StoredMatrix): boolean;
  solve(bReal: Float64Array, bImaginary: Float64Array): void;
}

/** Whether a pivot of this magnitude, and its reciprocal, are finite and not zero. */
export function isUsablePivot(magnitude: number): boolean {
  return magnitude > 1e-308 && magnitude < Infinity;
}

/** Replaces the complex number at `a[p]`, `a[p + 1]` by its reciprocal, without overflow. */
export function invertComplex(a: Float64Array, p: number): void {
  const scale = 1 / (Math.abs(a[p]) + Math.abs(a[p + 1]));
  const re = a[p] * scale;
  const im = a[p + 1] * scale;
  const factor = scale / (re * re + im * im);
  a[p] = re * factor;
  a[p + 1] = -im * factor;
}

export function swapRanges(a: Float64Array, p: number, q: number, count: number): void {
  for (let j = 0; j < count; j++) {
    const value = a[p + j];
    a[p + j] = a[q + j];
    a[q + j] = value;
  }
}
