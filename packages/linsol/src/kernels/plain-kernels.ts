import {
  invertAt,
  isUsablePivot,
  magnitudeAt,
  scaleAt,
  subtractDot,
  subtractMultiple,
  swapRanges,
} from './arithmetic.js';
import {
  appendRecord,
  CLOSE_FRONT,
  HEADER,
  KEPT_PIVOT,
  type Kernels,
  LAST_RECORD,
  LEAST_PIVOT,
  NEXT_RECORD,
  OPEN_FRONT,
  REACH,
  SWAP_COLUMNS,
  type Width,
} from './records.js';

/** The integer of a header that says how far below the pivot its row lay. */
const EXCHANGE: number = 6;

/**
 * The kernels in plain loops, for where there is no WebAssembly. A panel is one pivot: its
 * reciprocal, its row of U and its column of L.
 */
export class PlainKernels implements Kernels {
  constructor(
    private readonly data: Float64Array,
    private readonly integers: Int32Array,
  ) {}

  clear(_base: number, from: number, count: number): void {
    this.data.fill(0, from, from + count);
  }

  addAlong(_base: number, at: number, stride: number, count: number, value: number): void {
    for (let k = 0; k < count; k++) this.data[at + k * stride] += value;
  }

  scaleRows(
    _base: number,
    width: Width,
    to: number,
    stride: number,
    from: number,
    step: number,
    rows: number,
    length: number,
    real: number,
    imaginary: number,
  ): void {
    const { data } = this;
    for (let i = 0; i < rows; i++, to += stride, from += step) {
      for (let j = 0; j < length; j++) data[to + j * width] = real * data[from + j];
      if (width === 1) continue;
      for (let j = 0; j < length; j++) data[to + 2 * j + 1] = imaginary * data[from + j];
    }
  }

  addUpdate(
    _base: number,
    width: Width,
    at: number,
    stride: number,
    from: number,
    count: number,
    places: number,
  ): void {
    const { data, integers } = this;
    for (let i = 0; i < count; i++) {
      const row = at + integers[2 * places + i] * stride;
      for (let j = 0; j < count; j++) {
        const target = row + integers[2 * places + j] * width;
        data[target] += data[from++];
        if (width === 2) data[target + 1] += data[from++];
      }
    }
  }

  eliminate(
    _base: number,
    width: Width,
    at: number,
    stride: number,
    first: number,
    count: number,
    size: number,
    candidates: number,
    lower: number,
    upper: number,
  ): number {
    const { data, integers } = this;
    for (let k = 0; k < count; k++, at += stride + width) {
      const rows = Math.min(size - k, lower + 1);
      const best = this.choosePivot(width, at, stride, rows, candidates - k);
      if (best < 0) return k;
      const columns = Math.min(Math.max(integers[REACH] - first - k, best + upper + 1), size - k);
      const record = appendRecord(
        integers,
        1,
        first + k,
        rows,
        columns,
        (rows + columns - 1) * width,
      );
      integers[2 * record + EXCHANGE] = best;
      integers[REACH] = first + k + columns;
      if (best > 0) swapRanges(data, at, at + best * stride, columns * width);
      invertAt(data, at, width);
      let out = record + HEADER;
      for (let j = 0; j < columns * width; j++) data[out++] = data[at + j];
      for (let i = 1, p = at + stride; i < rows; i++, p += stride) {
        scaleAt(data, p, data, at, width);
        for (let j = 0; j < width; j++) data[out++] = data[p + j];
        subtractMultiple(data, p + width, p, at + width, columns - 1, width);
      }
    }
    return count;
  }

  substituteReal(_base: number, records: number, b: number, x: number): void {
    this.substitute(1, records, b, x);
  }

  substituteComplex(_base: number, records: number, b: number, x: number): void {
    this.substitute(2, records, b, x);
  }

  private substitute(width: Width, records: number, b: number, x: number): void {
    const { data, integers } = this;
    for (let r = records; r !== integers[NEXT_RECORD]; r = integers[2 * r + 5]) {
      const kind = integers[2 * r];
      if (kind < 0) this.moveFront(width, r, b, x, kind === OPEN_FRONT);
      if (kind <= 0) continue;
      const own = x + integers[2 * r + 1] * width;
      const lower = r + HEADER + integers[2 * r + 3] * width;
      swapRanges(data, own, own + integers[2 * r + EXCHANGE] * width, width);
      subtractMultiple(data, own + width, own, lower, integers[2 * r + 2] - 1, width);
    }
    for (let r = integers[LAST_RECORD]; r !== 0; r = integers[2 * r + 4]) {
      const kind = integers[2 * r];
      const own = x + integers[2 * r + 1] * width;
      if (kind < 0) this.moveFront(width, r, b, x, kind === CLOSE_FRONT);
      else if (kind === SWAP_COLUMNS) swapRanges(data, own, x + integers[2 * r + 2] * width, width);
      else {
        subtractDot(data, r + HEADER + width, own + width, integers[2 * r + 3] - 1, own, width);
        scaleAt(data, own, data, r + HEADER, width);
      }
    }
  }

  /** How far below `at` the pivot lies, or -1 if there is no good one. */
  private choosePivot(
    width: Width,
    at: number,
    stride: number,
    rows: number,
    candidates: number,
  ): number {
    const own = magnitudeAt(this.data, at, width);
    let best = 0;
    let size = own;
    let largest = own;
    for (let i = 1; i < rows; i++) {
      const magnitude = magnitudeAt(this.data, at + i * stride, width);
      if (magnitude > largest) largest = magnitude;
      if (magnitude > size && i < candidates) {
        best = i;
        size = magnitude;
      }
    }
    if (own >= KEPT_PIVOT * largest && isUsablePivot(own)) return 0;
    return isUsablePivot(size) && size >= LEAST_PIVOT * largest ? best : -1;
  }

  private moveFront(width: Width, record: number, b: number, x: number, inwards: boolean): void {
    const { data, integers } = this;
    const list = 2 * integers[2 * record + 1];
    for (let k = 0; k < integers[2 * record + 2]; k++) {
      const entry = b + integers[list + k] * width;
      for (let j = 0; j < width; j++) {
        if (inwards) data[x + k * width + j] = data[entry + j];
        else data[entry + j] = data[x + k * width + j];
      }
    }
  }
}
