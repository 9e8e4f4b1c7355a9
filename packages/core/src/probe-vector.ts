import type { VectorSpace } from './vector-space.js';

/** A pseudo-random number in [−1, 1) that depends on `index` alone, by an integer hash. */
function hashed(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

/** A fixed pseudo-random number in [0.5, 1), for a probe whose signs the caller chooses. */
export function probeSize(index: number): number {
  return 0.75 + hashed(index) / 4;
}

/**
 * Fills `out` with fixed pseudo-random numbers of either sign and of size 0.5 to 1.5, so that it
 * has a share of every eigenvector. They do not depend on how the vector is divided among ranks.
 */
export function fillProbe<V>(space: VectorSpace<V>, out: V): void {
  const values = new Float64Array(space.length);
  const offset = space.offset ?? 0;
  for (let i = 0; i < values.length; i++) {
    const uniform = hashed(offset + i);
    values[i] = uniform + (uniform < 0 ? -0.5 : 0.5);
  }
  space.write(out, values);
}
