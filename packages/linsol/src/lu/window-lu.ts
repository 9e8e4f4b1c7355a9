import type { Arena } from '@gnomon-ode/nvector';
import { even, PIVOT_OVERHEAD, STATE, type Width } from '../kernels/records.js';
import { Workspace } from '../kernels/workspace.js';
import { type Band, type Blocks, requireRoom } from '../matrices/structure.js';
import { combineRange, type Factorization, interleave, separate } from './factorization.js';

/** The matrix reaches the workspace this many numbers at a time, which the cache holds. */
const STAGED: number = 4096;
/** A panel of pivots is at most this wide. */
const PANEL: number = 4;

/** Entries in the factors of a band, with room for what row exchanges fill. */
export function bandFactorEntries({ size, lower, upper }: Band): number {
  return size * (2 * lower + upper + 1);
}

/** LU with partial pivoting of rows that are loaded into a window, a few at a time. */
abstract class WindowLu implements Factorization {
  protected readonly space: Workspace;
  protected readonly window: number;
  private readonly staged: number;
  private readonly stagedRows: number;
  private shift: number = 0;
  private real: number = 0;
  private imaginary: number = 0;
  private mass: Float64Array | undefined = undefined;

  /** @param rowLength The stored entries in a row of the matrix. */
  constructor(
    protected readonly size: number,
    private readonly rowLength: number,
    private readonly values: Float64Array,
    protected readonly width: Width,
    windowLength: number,
    factorEntries: number,
    arena: Arena | undefined,
  ) {
    this.staged = STATE + even(size * width) + 2;
    this.stagedRows = Math.min(size, Math.ceil(STAGED / rowLength));
    this.window = this.staged + even(this.stagedRows * rowLength);
    const records = this.window + even(windowLength);
    const length = records + factorEntries * width + size * PIVOT_OVERHEAD;
    requireRoom(length, 'the factors of so large a matrix');
    this.space = new Workspace(records, length, arena);
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    this.shift = shift;
    this.real = real;
    this.imaginary = imaginary;
    this.mass = mass;
    this.space.rewind();
    return this.eliminate();
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, size, width } = this;
    interleave(space.data, STATE, re, im, width);
    space.data[STATE + size * width] = 0;
    space.substitute(width, STATE, STATE);
    separate(space.data, STATE, re, im, width);
  }

  protected abstract eliminate(): boolean;

  /** Writes rows [from, to) of the matrix to factor at `at`, `stride` apart, but for the identity. */
  protected load(from: number, to: number, at: number, stride: number): void {
    const { values, rowLength: length, width, shift, real, imaginary, mass, staged } = this;
    const { data, kernels, base } = this.space;
    for (let row = from; row < to;) {
      const rows = mass ? 1 : Math.min(this.stagedRows, to - row);
      const start = row * length;
      if (mass) combineRange(data, at, values, start, length, width, shift, real, imaginary, mass);
      else {
        data.set(
          rows === this.size ? values : values.subarray(start, start + rows * length),
          staged,
        );
        kernels.scaleRows(base, width, at, stride, staged, length, rows, length, real, imaginary);
      }
      row += rows;
      at += rows * stride;
    }
  }

  protected addIdentity(at: number, stride: number, count: number): void {
    const { kernels, base } = this.space;
    if (!this.mass) kernels.addAlong(base, at, stride, count, this.shift);
  }
}

/** The numbers between rows of a square window. Multiples of 256 bytes would crowd the cache. */
export function windowStride(size: number, width: Width): number {
  const stride = even(size * width + 1);
  return (stride & 31) === 0 ? stride + 2 : stride;
}

/** Each diagonal block in turn; a dense matrix is one block. */
export class BlockLu extends WindowLu {
  private readonly block: number;

  constructor({ size, block }: Blocks, values: Float64Array, width: Width, arena?: Arena) {
    const windowLength = (block + 1) * windowStride(block, width);
    super(size, block, values, width, windowLength, size * block, arena);
    this.block = block;
  }

  protected eliminate(): boolean {
    const { window, block: n, width } = this;
    const { kernels, base } = this.space;
    const stride = windowStride(n, width);
    for (let first = 0; first < this.size; first += n) {
      this.load(first, first + n, window, stride);
      this.addIdentity(window, stride + width, n);
      if (kernels.eliminate(base, width, window, stride, first, n, n, n, n, n) < n) return false;
    }
    return true;
  }
}

/** The numbers in a row of a band's window, with room on both sides for exchanges in a panel. */
function bandRowLength({ lower, upper }: Band, width: Width): number {
  return windowStride(2 * (lower + PANEL) + upper + 1, width) + width;
}

/** The pivots between two moves of a band's window. */
function bandStep({ size, lower }: Band): number {
  return Math.min(size, PANEL * Math.ceil(Math.max(96, lower) / PANEL));
}

/** The window slides down the band. Its rows are staggered, so that it is dense where it is used. */
export class BandLu extends WindowLu {
  constructor(
    private readonly band: Band,
    values: Float64Array,
    width: Width,
    arena?: Arena,
  ) {
    const { size, lower, upper } = band;
    const windowLength = (Math.min(size, bandStep(band) + lower) + 2) * bandRowLength(band, width);
    const entries = bandFactorEntries(band) + size * PANEL;
    super(size, lower + upper + 1, values, width, windowLength, entries, arena);
  }

  protected eliminate(): boolean {
    const { window, band, width } = this;
    const { size, lower, upper } = band;
    const { data, kernels, base } = this.space;
    const length = bandRowLength(band, width);
    const step = bandStep(band);
    const diagonal = window + even((lower + PANEL) * width);
    for (let first = 0, loaded = 0; first < size; first += step) {
      const left = size - first;
      const count = Math.min(step, left);
      const kept = (loaded - first) * length;
      const rows = Math.min(count + lower, left) - (loaded - first);
      data.copyWithin(window, window + step * length, window + step * length + kept);
      kernels.clear(base, window + kept, even(rows * length));
      this.load(loaded, loaded + rows, diagonal + kept - lower * width, length);
      this.addIdentity(diagonal + kept, length, rows);
      loaded += rows;
      const stride = length - width;
      const done = kernels.eliminate(
        base,
        width,
        diagonal,
        stride,
        first,
        count,
        left,
        left,
        lower,
        upper,
      );
      if (done < count) return false;
    }
    return true;
  }
}
