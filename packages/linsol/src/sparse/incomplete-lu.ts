import type { Arena } from '@gnomon-ode/nvector';
import { Workspace } from '../kernels/workspace.js';
import type { Factorizer } from '../lu/factorize.js';
import { inRealForm, type RealFactors } from '../lu/real-form.js';
import type { Pattern } from '../matrices/structure.js';

/** A pivot below this share of its row is replaced by the size of the row. */
const SMALLEST_PIVOT: number = 1e-12;

/** ILU(0): elimination that drops whatever falls outside the pattern (Meijerink and van der Vorst 1977). */
class IncompleteLu implements RealFactors {
  /**
   * The factors in the order that a solve reads them, then their columns, then a right side. Rows
   * of L come first; then, from the last, the reciprocal pivot and the row of U times that. Each
   * list of columns ends with the row's own.
   */
  private readonly space: Workspace;
  private readonly diagonal: Int32Array;
  /** The position of each column in the present row, or -1. */
  private readonly place: Int32Array;

  constructor(
    private readonly pattern: Pattern,
    arena: Arena | undefined,
  ) {
    const { size, starts, columns } = pattern;
    this.diagonal = new Int32Array(size).map((_, row) => columns.indexOf(row, starts[row]));
    this.space = new Workspace(0, 2 * (columns.length + size), arena);
    this.place = new Int32Array(size).fill(-1);
  }

  factor(a: Float64Array): boolean {
    const { diagonal, place } = this;
    const { size, starts, columns } = this.pattern;
    for (let row = 0; row < size; row++) {
      let largest = 0;
      for (let p = starts[row]; p < starts[row + 1]; p++) {
        place[columns[p]] = p;
        largest = Math.max(largest, Math.abs(a[p]));
      }
      for (let p = starts[row]; p < diagonal[row]; p++) {
        const k = columns[p];
        const multiplier = (a[p] *= a[diagonal[k]]);
        for (let q = diagonal[k] + 1; q < starts[k + 1]; q++) {
          const target = place[columns[q]];
          if (target >= 0) a[target] -= multiplier * a[q];
        }
      }
      for (let p = starts[row]; p < starts[row + 1]; p++) place[columns[p]] = -1;
      const pivot = a[diagonal[row]];
      const inverse = 1 / (Math.abs(pivot) <= SMALLEST_PIVOT * largest ? largest : pivot);
      if (!Number.isFinite(inverse) || inverse === 0) return false;
      a[diagonal[row]] = inverse;
    }
    this.pack(a);
    return true;
  }

  solve(b: Float64Array): void {
    const { space } = this;
    const { size, columns } = this.pattern;
    const spare = 2 * columns.length + size;
    if (!space.simd) return this.sweep(b);
    const address = space.open(b, spare);
    space.simd.sweepIncomplete(space.base, space.base + 8 * columns.length, address, size);
    space.commit(b, spare, address);
  }

  private pack(a: Float64Array): void {
    const { diagonal } = this;
    const { size, starts, columns } = this.pattern;
    const { data, integers } = this.space;
    let q = 0;
    let c = 2 * columns.length;
    for (let row = 0; row < size; row++) {
      for (let p = starts[row]; p < diagonal[row]; p++) {
        data[q++] = a[p];
        integers[c++] = columns[p];
      }
      integers[c++] = row;
    }
    for (let row = size - 1; row >= 0; row--) {
      const inverse = (data[q++] = a[diagonal[row]]);
      for (let p = starts[row + 1] - 1; p > diagonal[row]; p--) {
        data[q++] = a[p] * inverse;
        integers[c++] = columns[p];
      }
      integers[c++] = row;
    }
  }

  private sweep(b: Float64Array): void {
    const { data, integers } = this.space;
    let q = 0;
    let c = 2 * this.pattern.columns.length;
    for (let row = 0; row < b.length; row++, c++) {
      let sum = b[row];
      while (integers[c] !== row) sum -= data[q++] * b[integers[c++]];
      b[row] = sum;
    }
    for (let row = b.length - 1; row >= 0; row--, c++) {
      let sum = b[row] * data[q++];
      while (integers[c] !== row) sum -= data[q++] * b[integers[c++]];
      b[row] = sum;
    }
  }
}

/** The incomplete factors of a matrix that is stored as a pattern. */
export const incompleteLu: Factorizer = (matrix, width, arena) =>
  inRealForm((pattern) => new IncompleteLu(pattern, arena))(matrix, width);
