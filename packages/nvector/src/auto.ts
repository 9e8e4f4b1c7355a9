import type { VectorSpace } from '@gnomon-ode/core';
import { plainSpace } from './plain.js';
import { simdSpace } from './simd.js';

/** From this length on, the kernels repay the cost of calling them (`npm run bench -- vectors`). */
const SIMD_FROM: number = 24;

/** The fastest space for vectors of `length` entries: plain if they are short, otherwise SIMD. */
export function autoSpace(length: number): VectorSpace<Float64Array> {
  return length >= SIMD_FROM ? simdSpace(length) : plainSpace(length);
}
