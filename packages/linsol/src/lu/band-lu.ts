import { swapRanges } from '../kernels/arithmetic.js';
import { createWorkspace } from '../kernels/simd-workspace.js';
import type { Width, Workspace } from '../kernels/workspace.js';
import { type Band, requireRoom } from '../matrices/structure.js';
import { combineRange, type Factorization, interleave, separate } from './factorization.js';

/** Entries in the factors of a band, with room for what row exchanges fill. */
export function bandFactorEntries({ size, lower, upper }: Band): number {
  return size * (2 * lower + upper + 1);
}

/**
 * Band LU with partial pivoting, a few columns at a time. Entry (i, j) is stored at `origin` +
 * i `stride` + j, so the rows and columns that one step touches form a dense block.
 */
export class BandLu implements Factorization {
  /** The factors, and after them the right side. */
  private readonly space: Workspace;
  private readonly step: number;
  private readonly stride: number;
  private readonly origin: number;
  private readonly pivots: Int32Array;
  /** For each step, the column at which its rows of U end. */
  private readonly ends: Int32Array;

  constructor(
    private readonly structure: Band,
    private readonly values: Float64Array,
    private readonly width: Width,
  ) {
    const { size, lower, upper } = structure;
    requireRoom(bandFactorEntries(structure) * width, 'the factors of so wide a band');
    this.step = lower < 48 ? 8 : 16;
    this.origin = lower + this.step;
    this.stride = 2 * (lower + this.step) + upper + (upper % 2);
    this.space = createWorkspace(size * (this.stride + 2), this.step, width);
    this.pivots = new Int32Array(size);
    this.ends = new Int32Array(Math.ceil(size / this.step));
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    const { space, step, stride, origin, width, values, pivots } = this;
    const { size, lower, upper } = this.structure;
    const { data } = space;
    const diagonals = lower + upper + 1;
    for (let first = 0, loaded = 0, end = 0; first < size; first += step) {
      const count = Math.min(step, size - first);
      const rows = Math.min(count + lower, size - first);
      // Rows are loaded just before their first use, while the cache still holds them.
      data.fill(0, loaded * (stride + 1) * width, (first + rows) * (stride + 1) * width);
      for (; loaded < first + rows; loaded++) {
        const diagonal = origin + loaded * (stride + 1);
        combineRange(
          data,
          diagonal - lower,
          values,
          loaded * diagonals,
          diagonals,
          width,
          shift,
          real,
          imaginary,
          mass,
        );
        if (!mass) data[diagonal * width] += shift;
      }
      const at = origin + first * (stride + 1);
      const columns = Math.min(count + lower + upper, size - first);
      if (space.eliminate(at, stride, 0, count, rows, columns, rows) < count) return false;
      for (let k = 0; k < count; k++) {
        pivots[first + k] = first + space.pivots[k];
        end = Math.max(end, Math.min(size, pivots[first + k] + upper + 1));
      }
      space.update(at, stride, 0, count, rows, count, end - first);
      this.ends[first / step] = end;
    }
    return true;
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, step, stride, origin, width, pivots, ends } = this;
    const { size, lower } = this.structure;
    const { data } = space;
    const x = size * (stride + 1);
    interleave(data, x, re, im, 0, size, width);
    for (let first = 0; first < size; first += step) {
      const count = Math.min(step, size - first);
      const at = origin + first * (stride + 1);
      for (let k = first; k < first + count; k++) {
        if (pivots[k] !== k) swapRanges(data, (x + k) * width, (x + pivots[k]) * width, width);
      }
      space.forward(at, stride, count, x + first);
      const below = Math.min(lower, size - first - count);
      space.subtractProduct(
        at + count * stride,
        stride,
        below,
        count,
        x + first,
        x + first + count,
      );
    }
    for (let k = ends.length - 1; k >= 0; k--) {
      const first = k * step;
      const count = Math.min(step, size - first);
      space.backward(origin + first * (stride + 1), stride, count, ends[k] - first, x + first);
    }
    separate(data, x, re, im, 0, size, width);
  }
}
