import type { VectorSpace } from '@gnomon-ode/core';

/** A number in [−1, 1) that follows no pattern in `index`: rounds of multiply and shift. */
function scramble(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

/**
 * Fills `out` with fixed numbers of size 0.5 to 1.5 that follow no pattern a matrix could share.
 * They do not depend on how the vector is divided among ranks.
 */
export function fillIrregularly<V>(space: VectorSpace<V>, out: V): void {
  const values = new Float64Array(space.length);
  const offset = space.offset ?? 0;
  for (let i = 0; i < values.length; i++) {
    const uniform = scramble(offset + i);
    values[i] = uniform + (uniform < 0 ? -0.5 : 0.5);
  }
  space.write(out, values);
}
