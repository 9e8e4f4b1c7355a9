import type { Plugin } from '@gnomon-ode/core';
import { autoSpace, plainSpace, simdSpace } from '@gnomon-ode/nvector';

export const nvectorParts: Plugin = {
  vectors: { auto: autoSpace, plain: plainSpace, simd: simdSpace },
};
