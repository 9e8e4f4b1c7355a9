import type { VectorSpace } from '@gnomon-ode/core';

/** Fills `out` with fixed numbers of size 0.5 to 1.5 that follow no pattern a matrix could share. */
export function fillIrregularly<V>(space: VectorSpace<V>, out: V): void {
  const values = new Float64Array(space.length);
  // The minimal standard generator of Park and Miller (1988).
  let seed = 20_011;
  for (let i = 0; i < values.length; i++) {
    seed = (seed * 16_807) % 2_147_483_647;
    const uniform = (2 * seed) / 2_147_483_647 - 1;
    values[i] = uniform + (uniform < 0 ? -0.5 : 0.5);
  }
  space.write(out, values);
}
