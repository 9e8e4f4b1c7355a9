import type { Arena } from '@gnomon-ode/nvector';
import { even } from '../kernels/records.js';
import { hasSimd, type SimdKernels, Workspace } from '../kernels/workspace.js';
import { type Band, denseStructure, MAX_ENTRIES } from '../matrices/structure.js';
import { combineRange, type Factorization } from './factorization.js';
import { unrolledBlockLu } from './unrolled-block-lu.js';
import { BlockLu } from './window-lu.js';

/** The kernels keep this many neighbours in registers. */
const WIDEST: number = 4;
/** Below this size the calls cost more than they save. */
const SMALLEST: number = 64;

/**
 * Each unknown of a narrow band waits for its neighbour, so one elimination cannot fill the
 * processor. This one starts from both ends, in the two SIMD lanes, and they meet in a small dense
 * system (a twisted factorisation; van der Vorst 1987). It fails where rows must be exchanged.
 */
class TwistedBandLu implements Factorization {
  /** The unknowns that each end eliminates, and those left in the middle. */
  private readonly pivots: number;
  private readonly middle: number;
  private readonly middleMatrix: Float64Array;
  private readonly middleSide: Float64Array;
  private readonly middleLu: Factorization;
  /** After the factors: the matrix on its way in, and later L⁻¹ b, a copy of b, and L. */
  private readonly scratch: number;
  private readonly lower: number;

  constructor(
    private readonly band: Band,
    private readonly values: Float64Array,
    private readonly space: Workspace,
    private readonly kernels: SimdKernels,
    arena: Arena | undefined,
  ) {
    this.pivots = (band.size - band.lower) >> 1;
    this.middle = band.size - 2 * this.pivots;
    this.middleMatrix = new Float64Array(this.middle ** 2);
    this.middleSide = new Float64Array(this.middle);
    const dense = denseStructure(this.middle);
    this.middleLu =
      unrolledBlockLu(dense, this.middleMatrix, 1) ??
      new BlockLu(dense, this.middleMatrix, 1, arena);
    this.scratch = 2 * (this.pivots + this.middle) * (2 * band.lower + 1);
    this.lower = this.scratch + 4 * (this.pivots + this.middle);
  }

  factor(shift: number, scale: number, _: number, mass: Float64Array | undefined): boolean {
    const { values, scratch, pivots, middle } = this;
    const { size, lower: half } = this.band;
    const { data, base } = this.space;
    if (mass) {
      combineRange(data, scratch, values, 0, values.length, 1, shift, scale, 0, mass);
      [shift, scale] = [0, 1];
    } else data.set(values, scratch);
    const from = base + 8 * scratch;
    const rows = pivots + middle;
    if (!this.kernels.factorTwisted(base, from, size, half, rows, pivots, shift, scale))
      return false;

    // Each lane holds the middle less its own end's share, and lane 1 holds it backwards.
    const entry = (i: number, j: number): number => (pivots + i) * (2 * half + 1) + half + j - i;
    for (let i = 0; i < middle; i++) {
      for (let j = 0; j < middle; j++) {
        const down = 2 * entry(i, j);
        const up = 2 * entry(middle - 1 - i, middle - 1 - j) + 1;
        const own = scale * data[scratch + entry(i, j)] + (i === j ? shift : 0);
        this.middleMatrix[i * middle + j] = data[down] + (data[up] - own);
        data[down] = data[up] = 0;
      }
    }
    this.kernels.splitTwisted(base, base + 8 * this.lower, rows, half);
    return this.middleLu.factor(0, 1, 0, undefined);
  }

  solve(b: Float64Array): void {
    const { space, kernels, scratch, pivots, middle, middleSide } = this;
    const { size, lower: half } = this.band;
    const { data, base } = space;
    const copy = scratch + 2 * (pivots + middle);
    const address = space.open(b, copy);
    kernels.forwardTwisted(
      base + 8 * this.lower,
      address,
      base + 8 * scratch,
      size,
      pivots + middle,
      half,
    );
    for (let i = 0; i < middle; i++) {
      const up = data[scratch + 2 * (pivots + middle - i) - 1];
      middleSide[i] = data[scratch + 2 * (pivots + i)] + (up - b[pivots + i]);
    }
    this.middleLu.solve(middleSide, middleSide);
    for (let i = 0; i < middle; i++) b[pivots + i] = data[copy + pivots + i] = middleSide[i];
    kernels.backwardTwisted(base, address, base + 8 * scratch, size, pivots, half);
    space.commit(b, copy, address);
  }
}

/** Real LU without exchanges for a narrow, symmetric band, if there is SIMD. */
export function twistedBandLu(
  band: Band,
  values: Float64Array,
  arena?: Arena,
): Factorization | undefined {
  const { size, lower, upper } = band;
  if (lower !== upper || lower === 0 || lower > WIDEST || size < SMALLEST) return undefined;
  const length = even((size + lower + 1) * (4 * lower + 2));
  if (length > MAX_ENTRIES || !hasSimd()) return undefined;
  const space = new Workspace(length, length, arena);
  return space.simd && new TwistedBandLu(band, values, space, space.simd, arena);
}
