import type { Arena } from '@gnomon-ode/nvector';
import { filterLists, markIndices } from '../jacobian/dense-rows.js';
import { Workspace } from '../kernels/workspace.js';
import type { Factorizer } from '../lu/factorize.js';
import { inRealForm, type RealFactors } from '../lu/real-form.js';
import { allocateMatrix } from '../matrices/stored-matrix.js';
import { diagonalPositions, type Pattern } from '../matrices/structure.js';

/** A pivot below this share of its row is replaced by the size of the row. */
const SMALLEST_PIVOT: number = 1e-12;

/** ILU(0): elimination that drops whatever falls outside the pattern (Meijerink and van der Vorst 1977). */
class IncompleteLu implements RealFactors {
  private readonly space: Workspace;
  /**
   * The factors in the order that a solve reads them. Rows of L come first; then, from the last
   * row, the reciprocal pivot and the row of U times that. In `packedColumns`, each of those rows
   * ends with its own number.
   */
  private readonly packed: Float64Array;
  private readonly packedColumns: Int32Array;
  /** The matrix, which elimination overwrites, and its pattern. */
  private readonly values: Float64Array;
  private readonly starts: Int32Array;
  private readonly columns: Int32Array;
  private readonly diagonal: Int32Array;
  /** One past the latest position of each column. */
  private readonly place: Int32Array;

  constructor(pattern: Pattern, arena: Arena | undefined) {
    const { size, starts, columns } = pattern;
    const count = columns.length;
    const { data, integers } = (this.space = new Workspace(0, 3 * count + 3 * size + 1, arena));
    // A right side from elsewhere goes first.
    this.packed = data.subarray(size, size + count);
    this.values = data.subarray(size + count, size + 2 * count);
    let used = 2 * (size + 2 * count);
    const take = (length: number): Int32Array => integers.subarray(used, (used += length));
    (this.starts = take(size + 1)).set(starts);
    (this.columns = take(count)).set(columns);
    (this.diagonal = take(size)).set(diagonalPositions(pattern));
    this.place = take(size);
    const list = (this.packedColumns = take(count + size));
    let c = 0;
    for (let row = 0; row < size; row++) {
      for (let p = starts[row]; p <= this.diagonal[row]; p++) list[c++] = columns[p];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let p = starts[row + 1] - 1; p >= this.diagonal[row]; p--) list[c++] = columns[p];
    }
  }

  factor(matrix: Float64Array): boolean {
    const { values, starts, columns, diagonal, place, packed, space } = this;
    values.set(matrix);
    place.fill(0);
    if (!space.simd) return this.eliminate();
    const addresses = [values, starts, columns, diagonal, place].map((view) => view.byteOffset);
    return !!space.simd.factorIncomplete(
      ...addresses,
      place.length,
      packed.byteOffset,
      SMALLEST_PIVOT,
    );
  }

  solve(b: Float64Array): void {
    const { space, packed, packedColumns } = this;
    if (!space.simd) return this.sweep(b);
    const address = space.open(b, 0);
    space.simd.sweepIncomplete(packed.byteOffset, packedColumns.byteOffset, address, b.length);
    space.commit(b, 0, address);
  }

  private eliminate(): boolean {
    const { values: a, starts, columns, diagonal, place, packed } = this;
    let out = 0;
    for (let row = 0; row < place.length; row++) {
      let largest = 0;
      for (let p = starts[row]; p < starts[row + 1]; p++) {
        place[columns[p]] = p + 1;
        largest = Math.max(largest, Math.abs(a[p]));
      }
      for (let p = starts[row]; p < diagonal[row]; p++) {
        const k = columns[p];
        const multiplier = (packed[out++] = a[p] * a[diagonal[k]]);
        for (let q = diagonal[k] + 1; q < starts[k + 1]; q++) {
          const target = place[columns[q]];
          if (target > starts[row]) a[target - 1] -= multiplier * a[q];
        }
      }
      const pivot = a[diagonal[row]];
      const inverse = 1 / (Math.abs(pivot) <= SMALLEST_PIVOT * largest ? largest : pivot);
      if (!Number.isFinite(inverse) || inverse === 0) return false;
      a[diagonal[row]] = inverse;
    }
    for (let row = place.length - 1; row >= 0; row--) {
      const inverse = (packed[out++] = a[diagonal[row]]);
      for (let p = starts[row + 1] - 1; p > diagonal[row]; p--) packed[out++] = a[p] * inverse;
    }
    return true;
  }

  private sweep(b: Float64Array): void {
    const { packed, packedColumns: columns } = this;
    let q = 0;
    let c = 0;
    for (let row = 0; row < b.length; row++, c++) {
      let sum = b[row];
      while (columns[c] !== row) sum -= packed[q++] * b[columns[c++]];
      b[row] = sum;
    }
    for (let row = b.length - 1; row >= 0; row--, c++) {
      let sum = b[row] * packed[q++];
      while (columns[c] !== row) sum -= packed[q++] * b[columns[c++]];
      b[row] = sum;
    }
  }
}

/** The incomplete factors of a matrix that is stored as a pattern. */
export const incompleteLu: Factorizer = (matrix, width, arena, deferredRows) => {
  const factorizer = inRealForm((pattern) => new IncompleteLu(pattern, arena));
  if (!deferredRows) return factorizer(matrix, width);
  // Each entry below a full row would cost a pass over that row, even if it holds only zeros.
  const isDeferred = markIndices(deferredRows, matrix.size);
  const places: number[] = [];
  const pattern = filterLists(matrix.structure as Pattern, (row, column) => {
    const kept = !isDeferred[row] || isDeferred[column] === 1;
    if (kept) places.push(matrix.position(row, column));
    return kept;
  });
  const sparse = allocateMatrix({ kind: 'pattern', size: matrix.size, ...pattern }, 'jacobian');
  const factors = factorizer(sparse, width);
  const gather = (values: Float64Array): Float64Array =>
    Float64Array.from(places, (p) => values[p]);
  return {
    factor(shift, real, imaginary, mass) {
      sparse.values.set(gather(matrix.values));
      return factors.factor(shift, real, imaginary, mass && gather(mass));
    },
    solve: (re, im) => factors.solve(re, im),
  };
};
