import type { VectorSpace } from './vector-space.js';

/** Replaces `v` by the image of the unit vector `scale` × `v`, under a nearly linear map. */
export type LinearMap<V> = (v: V, scale: number) => void;

/** When a power iteration stops. A round is one application of the map. */
export interface PowerRounds {
  /** At least 2. */
  readonly least: number;
  readonly most: number;
  /** It stops once the growth factors of two rounds differ by no more than this fraction. */
  readonly agreement: number;
}

export function euclideanNorm<V>(space: VectorSpace<V>, x: V): number {
  return Math.sqrt(space.dot(x, x));
}

function agree(a: number, b: number, { agreement }: PowerRounds): boolean {
  return Math.abs(a - b) <= agreement * Math.max(a, b);
}

/**
 * Estimates the spectral radius of `map`, starting from `direction`. If the result is positive,
 * `direction` is left as a unit vector from which a later call can go on. The result is 0 if the
 * iterate vanishes, and NaN if it is not finite.
 *
 * @param negligible The caller needs no accuracy below this radius.
 */
export function powerIteration<V>(
  space: VectorSpace<V>,
  direction: V,
  map: LinearMap<V>,
  rounds: PowerRounds,
  negligible: number = 0,
): number {
  let growth = euclideanNorm(space, direction);
  let last = NaN;
  let beforeLast = NaN;
  let radius = 0;
  for (let round = 1; round <= rounds.most && growth > 0 && growth < Infinity; round++) {
    map(direction, 1 / growth);
    growth = euclideanNorm(space, direction);
    if (round >= rounds.least) {
      // Under a complex pair of eigenvalues the growth alternates, and only two rounds settle.
      const overTwo = Math.sqrt(growth * last);
      const steady = agree(growth, last, rounds);
      if (steady || agree(growth, beforeLast, rounds) || growth < negligible) {
        radius = steady ? Math.max(growth, last) : overTwo;
        break;
      }
      // In case it never settles, keep the largest estimate after the first quarter of the rounds.
      if (4 * round > rounds.most) radius = Math.max(radius, overTwo);
    }
    beforeLast = last;
    last = growth;
  }
  if (!(growth > 0 && growth < Infinity)) return growth === 0 ? 0 : NaN;
  space.linearSum(direction, 1 / growth, direction, 0, direction);
  return radius;
}
