import { swapRanges } from '../kernels/arithmetic.js';
import { createWorkspace } from '../kernels/simd-workspace.js';
import type { Width, Workspace } from '../kernels/workspace.js';
import { type Blocks, requireRoom } from '../matrices/structure.js';
import { combineRange, type Factorization, separate } from './factorization.js';

/** LU with partial pivoting of each diagonal block; a dense matrix is one block. */
export class BlockLu implements Factorization {
  /** The blocks, and after them one right side. */
  private readonly space: Workspace;
  private readonly stride: number;
  /** Row k of the factors comes from row `order[k]` of the matrix. */
  private readonly order: Int32Array;

  constructor(
    private readonly structure: Blocks,
    private readonly values: Float64Array,
    private readonly width: Width,
  ) {
    const { size, block } = structure;
    // Rows a multiple of 512 bytes apart would crowd into a few sets of the cache.
    this.stride = block + (block % 2) + (block % 32 === 0 ? 4 : 0);
    requireRoom(size * block * width, 'the factors of so large a matrix');
    this.space = createWorkspace(size * this.stride + block, block, width);
    this.order = new Int32Array(size);
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    const { space, stride, values, width, order } = this;
    const { data, pivots } = space;
    const { size, block } = this.structure;
    for (let first = 0; first < size; first += block) {
      for (let row = first; row < first + block; row++) {
        combineRange(
          data,
          row * stride,
          values,
          row * block,
          block,
          width,
          shift,
          real,
          imaginary,
          mass,
        );
        if (!mass) data[(row * stride + row - first) * width] += shift;
        order[row] = row;
      }
      if (space.eliminate(first * stride, stride, 0, block, block, block, block) < block)
        return false;
      for (let k = 0; k < block; k++) {
        if (pivots[k] !== k) swapRanges(order, first + k, first + pivots[k], 1);
      }
    }
    return true;
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, stride, width, order } = this;
    const { data } = space;
    const { size, block } = this.structure;
    const x = size * stride;
    for (let first = 0; first < size; first += block) {
      for (let k = 0; k < block; k++) data[(x + k) * width] = re[order[first + k]];
      if (width === 2) for (let k = 0; k < block; k++) data[2 * (x + k) + 1] = im[order[first + k]];
      space.forward(first * stride, stride, block, x);
      space.backward(first * stride, stride, block, block, x);
      separate(data, x, re, im, first, block, width);
    }
  }
}
