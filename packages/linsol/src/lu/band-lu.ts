import type { StoredMatrix } from '../matrices/stored-matrix.js';
import { type Band, requireRoom } from '../matrices/structure.js';
import { dotRanges, eliminateComplex, scaleComplex, subtractComplexDot } from './dense-loops.js';
import {
  type ComplexFactorization,
  type Factorization,
  invertComplex,
  isUsablePivot,
  swapRanges,
} from './factorization.js';

/** The diagonal stays the pivot unless an entry below is this many times larger. */
export const BAND_PIVOT_RATIO: number = 4;

/**
 * Band elimination with row exchanges. Each row has room for `lower` more entries on the right,
 * which exchanges fill. An entry is `width` numbers: 1 if real, 2 if complex.
 */
abstract class BandFactors {
  protected readonly factors: Float64Array;
  protected readonly pivots: Int32Array;
  /** Entry (i, j) is number i `stride` + `lower` + j. */
  protected readonly stride: number;
  /** The diagonals above the main one that U really uses. */
  protected reach: number = 0;

  constructor(
    protected readonly structure: Band,
    protected readonly values: Float64Array,
    private readonly width: number,
  ) {
    const { size, lower, upper } = structure;
    this.stride = 2 * lower + upper;
    const entries = size * (this.stride + 1) * width;
    requireRoom(entries, 'the factors of so wide a band');
    this.factors = new Float64Array(entries);
    this.pivots = new Int32Array(size);
  }

  protected load(shift: number, real: number, imaginary: number, mass?: StoredMatrix): void {
    const { factors, values, stride, width } = this;
    const { size, lower, upper } = this.structure;
    factors.fill(0);
    for (let row = 0, p = 0; row < size; row++) {
      const start = row * (stride + 1) * width;
      for (let j = 0, q = start; j <= lower + upper; j++, p++, q += width) {
        factors[q] = real * values[p] + (mass ? shift * mass.values[p] : 0);
        if (width === 2) factors[q + 1] = imaginary * values[p];
      }
      if (!mass) factors[start + lower * width] += shift;
    }
  }

  protected eliminate(): boolean {
    const { factors: a, pivots, width } = this;
    const { size, lower, upper } = this.structure;
    const step = this.stride * width;
    this.reach = upper;
    for (let k = 0, lastColumn = 0; k < size; k++) {
      const diagonal = k * step + (lower + k) * width;
      const below = Math.min(lower, size - 1 - k);
      let best = 0;
      let largest = 0;
      for (let i = 0, p = diagonal; i <= below; i++, p += step) {
        const magnitude = Math.abs(a[p]) + (width === 2 ? Math.abs(a[p + 1]) : 0);
        if (magnitude > largest) {
          best = i;
          largest = i === 0 ? BAND_PIVOT_RATIO * magnitude : magnitude;
        }
      }
      if (!isUsablePivot(largest)) return false;
      pivots[k] = k + best;
      lastColumn = Math.max(lastColumn, Math.min(size - 1, k + best + upper));
      const count = lastColumn - k;
      if (best > 0) {
        swapRanges(a, diagonal, diagonal + best * step, (count + 1) * width);
        this.reach = Math.max(this.reach, count);
      }
      if (width === 2) {
        invertComplex(a, diagonal);
        for (let i = 1; i <= below; i++) eliminateComplex(a, diagonal + i * step, diagonal, count);
        continue;
      }
      const inverse = (a[diagonal] = 1 / a[diagonal]);
      for (let i = 1, p = diagonal + step; i <= below; i++, p += step) {
        const multiplier = (a[p] *= inverse);
        if (multiplier === 0) continue;
        for (let j = 1; j <= count; j++) a[p + j] -= multiplier * a[diagonal + j];
      }
    }
    return true;
  }
}

export class BandLu extends BandFactors implements Factorization {
  constructor(structure: Band, values: Float64Array) {
    super(structure, values, 1);
  }

  factor(shift: number, scale: number, mass?: StoredMatrix): boolean {
    this.load(shift, scale, 0, mass);
    return this.eliminate();
  }

  solve(b: Float64Array): void {
    const { factors: a, pivots, stride, reach } = this;
    const { size, lower } = this.structure;
    for (let k = 0; k < size; k++) {
      const x = b[pivots[k]];
      b[pivots[k]] = b[k];
      b[k] = x;
      const last = Math.min(size - 1, k + lower);
      for (let i = k + 1; i <= last; i++) b[i] -= a[i * stride + lower + k] * x;
    }
    for (let k = size - 1; k >= 0; k--) {
      const diagonal = k * stride + lower + k;
      const sum = dotRanges(a, diagonal + 1, b, k + 1, Math.min(reach, size - 1 - k));
      b[k] = (b[k] - sum) * a[diagonal];
    }
  }
}

export class ComplexBandLu extends BandFactors implements ComplexFactorization {
  constructor(structure: Band, values: Float64Array) {
    super(structure, values, 2);
  }

  factor(real: number, imaginary: number, mass?: StoredMatrix): boolean {
    this.load(1, real, imaginary, mass);
    return this.eliminate();
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { factors: a, pivots, stride, reach } = this;
    const { size, lower } = this.structure;
    for (let k = 0; k < size; k++) {
      if (pivots[k] !== k) {
        swapRanges(re, k, pivots[k], 1);
        swapRanges(im, k, pivots[k], 1);
      }
      const last = Math.min(size - 1, k + lower);
      for (let i = k + 1; i <= last; i++) {
        subtractComplexDot(a, 2 * (i * stride + lower + k), re, im, k, 1, i);
      }
    }
    for (let k = size - 1; k >= 0; k--) {
      const diagonal = 2 * (k * stride + lower + k);
      subtractComplexDot(a, diagonal + 2, re, im, k + 1, Math.min(reach, size - 1 - k), k);
      scaleComplex(a, diagonal, re, im, k);
    }
  }
}
