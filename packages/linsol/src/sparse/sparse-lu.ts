import { magnitudeAt, swapRanges } from '../kernels/arithmetic.js';
import { createWorkspace } from '../kernels/simd-workspace.js';
import type { Width, Workspace } from '../kernels/workspace.js';
import { MAX_ENTRIES, type Pattern, requireRoom, TooLarge } from '../matrices/structure.js';
import { combineRange, type Factorization } from '../lu/factorization.js';
import { type Analysis, analyse, listLength } from './analysis.js';

/**
 * Multifrontal LU (Duff and Reid 1983) with threshold pivoting. A column with no good pivot in its
 * own front is delayed to the parent, so the factors depend on the values alone, not on history.
 *
 * The workspace holds one front's share of a right side, and then the factors of each front: the
 * rows of its pivots, and below them the rest of L.
 */
export class SparseLu implements Factorization {
  private readonly analysis: Analysis;
  private space: Workspace;
  /** The updates that wait for their parents, and the fronts that they came from. */
  private stack: Float64Array;
  private height: number = 0;
  private readonly waiting: Int32Array;
  private waitingCount: number = 0;
  /** For each front: its rows and then its columns, from `indexStarts[front]`. */
  private indices: Int32Array;
  private readonly indexStarts: Int32Array;
  private readonly eliminated: Int32Array;
  private readonly offsets: Int32Array;
  /** The matrix with each row divided by its largest entry, which makes pivots comparable. */
  private readonly scaled: Float64Array;
  private readonly rowScales: Float64Array;
  /** The place of each unknown in the present front, and of each column of a child's update. */
  private readonly rowPlace: Int32Array;
  private readonly columnPlace: Int32Array;
  private readonly targets: Int32Array;
  private readonly rightSide: Float64Array;

  constructor(
    private readonly pattern: Pattern,
    private readonly values: Float64Array,
    private readonly width: Width,
  ) {
    const { size } = pattern;
    const analysis = analyse(pattern, MAX_ENTRIES / width);
    if (!analysis) throw new TooLarge('the sparse factors would take more than 2 GiB');
    const fronts = analysis.parents.length;
    this.analysis = analysis;
    this.space = createWorkspace(size + analysis.entries + analysis.largestFront, size, width);
    this.stack = new Float64Array(analysis.largestStack * width);
    this.waiting = new Int32Array(fronts);
    this.indices = new Int32Array(2 * (size + analysis.borders.columns.length));
    this.indexStarts = new Int32Array(fronts + 1);
    this.eliminated = new Int32Array(fronts);
    this.offsets = new Int32Array(fronts + 1).fill(size);
    this.scaled = new Float64Array(values.length * width);
    this.rowScales = new Float64Array(size);
    this.rowPlace = new Int32Array(size);
    this.columnPlace = new Int32Array(size);
    this.targets = new Int32Array(size);
    this.rightSide = new Float64Array(size * width);
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    const { values, analysis } = this;
    combineRange(
      this.scaled,
      0,
      values,
      0,
      values.length,
      this.width,
      shift,
      real,
      imaginary,
      mass,
    );
    this.scaleRows(mass ? 0 : shift);
    this.height = this.waitingCount = 0;
    for (let front = 0; front < analysis.parents.length; front++) {
      const candidates = this.listUnknowns(front);
      this.assemble(front);
      const count = this.eliminate(front, candidates);
      if (count < candidates && analysis.parents[front] < 0) return false;
      this.putAway(front, count);
    }
    return true;
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, indices, indexStarts, eliminated, offsets, width, rowScales } = this;
    const { data } = space;
    const b = this.rightSide;
    for (let i = 0; i < rowScales.length; i++) b[i * width] = re[i] * rowScales[i];
    if (width === 2) for (let i = 0; i < rowScales.length; i++) b[2 * i + 1] = im[i] * rowScales[i];
    for (let front = 0; front < eliminated.length; front++) {
      const rows = indexStarts[front];
      const size = this.sizeOf(front);
      const count = eliminated[front];
      this.gather(rows, size);
      space.forward(offsets[front], size, count, 0);
      space.subtractProduct(offsets[front] + count * size, count, size - count, count, 0, count);
      for (let k = 0; k < size; k++) b[indices[rows + k] * width] = data[k * width];
      if (width === 2)
        for (let k = 0; k < size; k++) b[2 * indices[rows + k] + 1] = data[2 * k + 1];
    }
    for (let front = eliminated.length - 1; front >= 0; front--) {
      const size = this.sizeOf(front);
      const columns = indexStarts[front] + size;
      const count = eliminated[front];
      this.gather(indexStarts[front], count);
      for (let k = count; k < size; k++) data[k * width] = re[indices[columns + k]];
      if (width === 2)
        for (let k = count; k < size; k++) data[2 * k + 1] = im[indices[columns + k]];
      space.backward(offsets[front], size, count, size, 0);
      for (let k = 0; k < count; k++) re[indices[columns + k]] = data[k * width];
      if (width === 2) for (let k = 0; k < count; k++) im[indices[columns + k]] = data[2 * k + 1];
    }
  }

  private gather(rows: number, count: number): void {
    const { indices, width, rightSide: b } = this;
    const { data } = this.space;
    for (let k = 0; k < count; k++) data[k * width] = b[indices[rows + k] * width];
    if (width === 2) for (let k = 0; k < count; k++) data[2 * k + 1] = b[2 * indices[rows + k] + 1];
  }

  private sizeOf(front: number): number {
    return (this.indexStarts[front + 1] - this.indexStarts[front]) >> 1;
  }

  private scaleRows(diagonal: number): void {
    const { scaled, width } = this;
    const { size, starts, columns } = this.pattern;
    for (let row = 0; row < size; row++) {
      let largest = 0;
      for (let p = starts[row]; p < starts[row + 1]; p++) {
        if (columns[p] === row) scaled[p * width] += diagonal;
        largest = Math.max(largest, magnitudeAt(scaled, p * width, width));
      }
      // A power of two is exact, so rows that cancel exactly still do.
      const scale = (this.rowScales[row] =
        largest > 1e-300 ? 2 ** -Math.ceil(Math.log2(largest)) : 1);
      for (let p = starts[row] * width; p < starts[row + 1] * width; p++) scaled[p] *= scale;
    }
  }

  /** Lists a front's own pivots, those that its children delayed, and its border, in that order. */
  private listUnknowns(front: number): number {
    const { pivots, borders, parents } = this.analysis;
    const { waiting, indexStarts, eliminated } = this;
    const delayedBy = (child: number): number =>
      this.sizeOf(child) - eliminated[child] - listLength(borders, child);
    let candidates = listLength(pivots, front);
    let firstChild = this.waitingCount;
    for (; firstChild > 0 && parents[waiting[firstChild - 1]] === front; firstChild--) {
      candidates += delayedBy(waiting[firstChild - 1]);
    }
    const size = candidates + listLength(borders, front);
    const start = indexStarts[front];
    indexStarts[front + 1] = start + 2 * size;
    this.reserve(front, size);

    const { indices, rowPlace, columnPlace } = this;
    let place = 0;
    const add = (row: number, column: number): void => {
      rowPlace[(indices[start + place] = row)] = place;
      columnPlace[(indices[start + size + place] = column)] = place++;
    };
    for (let p = pivots.starts[front]; p < pivots.starts[front + 1]; p++)
      add(pivots.columns[p], pivots.columns[p]);
    for (let k = firstChild; k < this.waitingCount; k++) {
      const child = waiting[k];
      const from = indexStarts[child] + eliminated[child];
      for (let p = from; p < from + delayedBy(child); p++)
        add(indices[p], indices[p + this.sizeOf(child)]);
    }
    for (let p = borders.starts[front]; p < borders.starts[front + 1]; p++)
      add(borders.columns[p], borders.columns[p]);
    return candidates;
  }

  /** Delayed pivots make fronts larger than the analysis foresaw. */
  private reserve(front: number, size: number): void {
    const { space, width, indices } = this;
    if (this.indexStarts[front + 1] > indices.length) {
      this.indices = new Int32Array(2 * this.indexStarts[front + 1]);
      this.indices.set(indices);
    }
    const needed = this.offsets[front] + size * size;
    if (needed * width <= space.data.length) return;
    requireRoom(needed * width, 'the sparse factors, with the pivots that this matrix needs,');
    this.space = createWorkspace(Math.ceil(1.3 * needed), this.pattern.size, width);
    this.space.data.set(space.data);
    space.release();
  }

  /** Sums the front's entries of the matrix and the updates of its children. */
  private assemble(front: number): void {
    const { assembled, rows, parents } = this.analysis;
    const { width, scaled, rowPlace, columnPlace, indices, targets, stack, waiting } = this;
    const { columns } = this.pattern;
    const { data } = this.space;
    const size = this.sizeOf(front);
    const at = this.offsets[front];
    data.fill(0, at * width, (at + size * size) * width);
    for (let k = assembled.starts[front]; k < assembled.starts[front + 1]; k++) {
      const p = assembled.columns[k];
      const target = (at + rowPlace[rows[p]] * size + columnPlace[columns[p]]) * width;
      data[target] = scaled[p * width];
      if (width === 2) data[target + 1] = scaled[2 * p + 1];
    }
    while (this.waitingCount > 0 && parents[waiting[this.waitingCount - 1]] === front) {
      const child = waiting[--this.waitingCount];
      const childSize = this.sizeOf(child);
      const count = childSize - this.eliminated[child];
      const first = this.indexStarts[child] + this.eliminated[child];
      for (let j = 0; j < count; j++)
        targets[j] = columnPlace[indices[first + childSize + j]] * width;
      this.height -= count * count * width;
      for (let i = 0, p = this.height; i < count; i++) {
        const row = (at + rowPlace[indices[first + i]] * size) * width;
        if (width === 1) for (let j = 0; j < count; j++) data[row + targets[j]] += stack[p++];
        else {
          for (let j = 0; j < count; j++) {
            data[row + targets[j]] += stack[p++];
            data[row + targets[j] + 1] += stack[p++];
          }
        }
      }
    }
  }

  /** Eliminates as many of the first `candidates` columns as it can, and returns how many. */
  private eliminate(front: number, candidates: number): number {
    const { space, indices, width } = this;
    const size = this.sizeOf(front);
    const at = this.offsets[front];
    const rows = this.indexStarts[front];
    let count = 0;
    for (let untried = candidates; count < untried;) {
      const done = space.eliminate(at, size, count, untried, size, size, candidates);
      space.update(at, size, count, done, size, untried, size);
      for (; count < done; count++) {
        if (space.pivots[count] !== count)
          swapRanges(indices, rows + count, rows + space.pivots[count], 1);
      }
      if (count === untried) break;
      untried--;
      swapRanges(indices, rows + size + count, rows + size + untried, 1);
      for (let row = at; row < at + size * size; row += size) {
        swapRanges(space.data, (row + count) * width, (row + untried) * width, width);
      }
    }
    return count;
  }

  /** Moves what is left of the front to the stack, and closes up its factors. */
  private putAway(front: number, count: number): void {
    const { width } = this;
    const { data } = this.space;
    const size = this.sizeOf(front);
    const height = this.height + (size - count) ** 2 * width;
    if (height > this.stack.length) {
      const larger = new Float64Array(2 * height);
      larger.set(this.stack);
      this.stack = larger;
    }
    const { stack } = this;
    let to = (this.offsets[front] + count * size) * width;
    for (let i = count, p = to, q = this.height; i < size; i++) {
      const end = p + size * width;
      for (const split = p + count * width; p < split;) data[to++] = data[p++];
      while (p < end) stack[q++] = data[p++];
    }
    this.height = height;
    this.offsets[front + 1] = to / width;
    this.eliminated[front] = count;
    if (count < size) this.waiting[this.waitingCount++] = front;
  }
}
