import type { VectorSpace } from '@gnomon-ode/core';
import { plainSpace } from './plain.js';

/** The fastest space for vectors of `length` entries. */
export function autoSpace(length: number): VectorSpace<Float64Array> {
  return plainSpace(length);
}
