import type { Arena } from '@gnomon-ode/nvector';
import { swapRanges } from '../kernels/arithmetic.js';
import {
  CLOSE_FRONT,
  even,
  HEADER,
  OPEN_FRONT,
  PIVOT_OVERHEAD,
  REACH,
  STATE,
  SWAP_COLUMNS,
  type Width,
} from '../kernels/records.js';
import { Workspace } from '../kernels/workspace.js';
import { type Factorization, separate } from '../lu/factorization.js';
import { windowStride } from '../lu/window-lu.js';
import { MAX_ENTRIES, type Pattern, requireRoom, TooLarge } from '../matrices/structure.js';
import { type Analysis, analyse, listLength } from './analysis.js';

type Outcome = 'done' | 'singular' | 'no-room';

const number: Float64Array = new Float64Array(1);
const halves: Int32Array = new Int32Array(number.buffer);

/** About 1 / x. A power of two is exact, so rows that cancel exactly still do when scaled. */
function reciprocalPowerOfTwo(x: number): number {
  number[0] = 1 / x;
  halves[0] = 0;
  halves[1] &= 0x7ff00000;
  return x > 1e-300 && x < 1e300 ? number[0] : 1;
}

/** The most numbers in the records of a front. */
function recordLength(size: number, candidates: number, width: Width): number {
  const entries = candidates * (2 * size - candidates);
  return entries * width + candidates * PIVOT_OVERHEAD + 2 * HEADER + even((size + 1) >> 1);
}

/**
 * Multifrontal LU (Duff and Reid 1983) with threshold pivoting. A column with no good pivot in its
 * own front is delayed to the parent, so the factors depend on the values alone, not on history.
 * Exchanges move rows and columns between places that keep the names of their first unknowns.
 *
 * The workspace holds the right side, one front's share of it, a list of places, the window, the
 * stack of updates that wait for their parents, and the records.
 */
export class SparseLu implements Factorization {
  private readonly analysis: Analysis;
  private space: Workspace;
  /** The room for a front's rows, for the stack and for the records. Delays can make it grow. */
  private readonly room: { front: number; stack: number; records: number };
  private local: number = 0;
  private places: number = 0;
  private window: number = 0;
  private stack: number = 0;
  private height: number = 0;
  /** For each waiting update: its front, its rows, and the integer where they are listed. */
  private readonly waiting: Int32Array;
  private waitingEnd: number = 0;
  /** The arguments of the present factorisation. */
  private shift: number = 0;
  private real: number = 0;
  private imaginary: number = 0;
  private mass: Float64Array | undefined = undefined;
  /** They bring the size of each row near 1, which makes pivots comparable. */
  private readonly rowScales: Float64Array;
  /** The place of each unknown in the present front. */
  private readonly place: Int32Array;

  constructor(
    private readonly pattern: Pattern,
    private readonly values: Float64Array,
    private readonly width: Width,
    private readonly arena?: Arena,
  ) {
    const analysis = analyse(pattern, MAX_ENTRIES / width);
    if (!analysis) throw new TooLarge('the sparse factors would take more than 2 GiB');
    const { pivots, borders, parents, largestFront, largestStack } = analysis;
    let records = 0;
    for (let front = 0; front < parents.length; front++) {
      const count = listLength(pivots, front);
      records += recordLength(count + listLength(borders, front), count, width);
    }
    this.analysis = analysis;
    this.room = { front: largestFront, stack: largestStack * width, records };
    this.space = this.allocate();
    this.waiting = new Int32Array(3 * parents.length);
    this.rowScales = new Float64Array(pattern.size);
    this.place = new Int32Array(pattern.size);
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    this.shift = shift;
    this.real = real;
    this.imaginary = imaginary;
    this.mass = mass;
    this.scaleRows();
    for (;;) {
      this.space.rewind();
      this.height = this.waitingEnd = 0;
      let outcome: Outcome = 'done';
      const fronts = this.analysis.parents.length;
      for (let k = 0; k < fronts && outcome === 'done'; k++) outcome = this.factorFront(k);
      if (outcome !== 'no-room') return outcome === 'done';
      this.space.release();
      this.space = this.allocate();
    }
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, width, rowScales } = this;
    const { data } = space;
    const size = rowScales.length;
    for (let i = 0; i < size; i++) data[STATE + i * width] = re[i] * rowScales[i];
    if (width === 2) for (let i = 0; i < size; i++) data[STATE + 2 * i + 1] = im[i] * rowScales[i];
    space.substitute(width, STATE, this.local);
    separate(data, STATE, re, im, width);
  }

  private allocate(): Workspace {
    const { room, width } = this;
    this.local = STATE + even(this.pattern.size * width);
    this.places = this.local + even(room.front * width) + 2;
    this.window = this.places + even((room.front + 1) >> 1);
    this.stack = this.window + (room.front + 1) * (windowStride(room.front, width) + 2);
    const records = this.stack + even(room.stack);
    requireRoom(records + room.records, 'the sparse factors, with the pivots that they need,');
    return new Workspace(records, records + room.records, this.arena);
  }

  private scaleRows(): void {
    const { values, mass, rowScales } = this;
    const { size, starts } = this.pattern;
    const shift = Math.abs(this.shift);
    const factor = Math.abs(this.real) + (this.width - 1) * Math.abs(this.imaginary);
    for (let row = 0, p = 0; row < size; row++) {
      let sum = 0;
      let massSum = mass ? 0 : 1;
      for (const end = starts[row + 1]; p < end; p++) {
        sum += Math.abs(values[p]);
        if (mass) massSum += Math.abs(mass[p]);
      }
      rowScales[row] = reciprocalPowerOfTwo(factor * sum + shift * massSum);
    }
  }

  private factorFront(front: number): Outcome {
    const { pivots, borders, parents } = this.analysis;
    const { space, waiting, width, room, window } = this;
    let candidates = listLength(pivots, front);
    let children = this.waitingEnd;
    for (; children > 0 && parents[waiting[children - 3]] === front; children -= 3) {
      candidates += waiting[children - 2] - listLength(borders, waiting[children - 3]);
    }
    const size = candidates + listLength(borders, front);
    const records = even(room.records) - space.free + recordLength(size, candidates, width);
    if (size > room.front || records > room.records) return this.grow(size, 0, records);

    const list = space.used + HEADER;
    const stride = windowStride(size, width);
    space.append(OPEN_FRONT, list, size, candidates, (size + 1) >> 1);
    this.listUnknowns(front, children, 2 * list);
    space.kernels.clear(space.base, window, size * stride);
    this.assemble(front, children, stride);
    const count = this.eliminate(size, stride, candidates);
    space.append(CLOSE_FRONT, list, size, candidates, 0);
    const left = size - count;
    if (left === 0) return 'done';
    if (parents[front] < 0) return 'singular';

    const length = left * width;
    const top = this.stack + this.height;
    this.height += left * length;
    if (this.height > room.stack) return this.grow(size, this.height, records);
    const from = window + count * (stride + width);
    space.kernels.scaleRows(space.base, 1, top, length, from, stride, left, length, 1, 0);
    waiting[this.waitingEnd++] = front;
    waiting[this.waitingEnd++] = left;
    waiting[this.waitingEnd++] = 2 * list + count;
    return 'done';
  }

  private grow(front: number, stack: number, records: number): Outcome {
    const { room } = this;
    room.front = Math.max(room.front, Math.min(2 * front, this.pattern.size));
    room.stack = Math.max(room.stack, 2 * stack);
    room.records = Math.max(room.records, Math.ceil(1.5 * records));
    return 'no-room';
  }

  /** Lists a front's own pivots, those that its children delayed, and its border, in that order. */
  private listUnknowns(front: number, children: number, list: number): void {
    const { pivots, borders } = this.analysis;
    const { waiting, place } = this;
    const { integers } = this.space;
    let end = list;
    for (let p = pivots.starts[front]; p < pivots.starts[front + 1]; p++) {
      integers[end++] = pivots.columns[p];
    }
    for (let k = children; k < this.waitingEnd; k += 3) {
      const delayed = waiting[k + 1] - listLength(borders, waiting[k]);
      for (let j = 0; j < delayed; j++) integers[end++] = integers[waiting[k + 2] + j];
    }
    for (let p = borders.starts[front]; p < borders.starts[front + 1]; p++) {
      integers[end++] = borders.columns[p];
    }
    for (let p = list; p < end; p++) place[integers[p]] = p - list;
  }

  private loadEntries(front: number, stride: number): void {
    const { starts, columns: entries } = this.analysis.assembled;
    const { width, values, place, window, rowScales, shift, real, imaginary, mass } = this;
    const { data } = this.space;
    for (let k = starts[front], end = starts[front + 1]; k < end; k += 3) {
      const p = entries[k];
      const row = entries[k + 1];
      const column = entries[k + 2];
      const target = window + place[row] * stride + place[column] * width;
      const scale = rowScales[row];
      data[target] =
        scale * (real * values[p] + (mass ? shift * mass[p] : row === column ? shift : 0));
      if (width === 2) data[target + 1] = scale * imaginary * values[p];
    }
  }

  /** Sums the front's entries of the matrix and the updates of its children. */
  private assemble(front: number, children: number, stride: number): void {
    const { width, place, places, window, waiting } = this;
    const { integers, kernels, base } = this.space;
    this.loadEntries(front, stride);
    while (this.waitingEnd > children) {
      this.waitingEnd -= 3;
      const count = waiting[this.waitingEnd + 1];
      const list = waiting[this.waitingEnd + 2];
      for (let j = 0; j < count; j++) integers[2 * places + j] = place[integers[list + j]];
      this.height -= count * count * width;
      kernels.addUpdate(base, width, window, stride, this.stack + this.height, count, places);
    }
  }

  /** Eliminates as many of the first `candidates` columns as it can, and returns how many. */
  private eliminate(size: number, stride: number, candidates: number): number {
    const { space, width, window } = this;
    const { kernels, base } = space;
    space.integers[REACH] = 0;
    let k = 0;
    for (let untried = candidates; k < untried; untried--) {
      const at = window + k * (stride + width);
      const n = size - k;
      k += kernels.eliminate(base, width, at, stride, k, untried - k, n, candidates - k, n, n);
      if (k >= untried - 1) break;
      space.append(SWAP_COLUMNS, k, untried - 1, 0, 0);
      for (let row = window + k * stride; row < window + size * stride; row += stride) {
        swapRanges(space.data, row + k * width, row + (untried - 1) * width, width);
      }
    }
    return k;
  }
}
