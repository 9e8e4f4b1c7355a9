import type { RealFactors } from '../lu/real-form.js';
import type { Pattern } from '../matrices/structure.js';

/** A pivot below this share of its row is replaced by the size of the row. */
const SMALLEST_PIVOT: number = 1e-12;

/** ILU(0): elimination that drops whatever falls outside the pattern (Meijerink and van der Vorst 1977). */
export class IncompleteLu implements RealFactors {
  /** L, the reciprocal pivots and U, in the places of the matrix. */
  private factors: Float64Array = new Float64Array(0);
  private readonly diagonal: Int32Array;
  /** The position of each column in the present row, or -1. */
  private readonly place: Int32Array;

  constructor(private readonly pattern: Pattern) {
    const { size, starts, columns } = pattern;
    this.diagonal = new Int32Array(size).map((_, row) => columns.indexOf(row, starts[row]));
    this.place = new Int32Array(size).fill(-1);
  }

  factor(a: Float64Array): boolean {
    const { diagonal, place } = this;
    const { size, starts, columns } = this.pattern;
    this.factors = a;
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
    return true;
  }

  solve(b: Float64Array): void {
    const { factors: a, diagonal } = this;
    const { size, starts, columns } = this.pattern;
    for (let row = 0; row < size; row++) {
      let sum = b[row];
      for (let p = starts[row], end = diagonal[row]; p < end; p++) sum -= a[p] * b[columns[p]];
      b[row] = sum;
    }
    for (let row = size - 1; row >= 0; row--) {
      const end = diagonal[row];
      let sum = b[row];
      for (let p = starts[row + 1] - 1; p > end; p--) sum -= a[p] * b[columns[p]];
      b[row] = sum * a[end];
    }
  }
}
