import type { Tolerance, VectorSpace } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { type Combinations, combinationsFor } from './combinations.js';

/** Up to this length a loop is quicker than a call to `set` or `fill`. */
const SHORT: number = 16;
/** V8 makes a typed array of up to this length cheaply; a longer one needs a buffer of its own. */
const INLINE: number = 8;
/** Vectors between the two share buffers of about this many entries. */
const SLAB: number = 512;

/** Ordinary `Float64Array`s and loops. One class for all lengths keeps callers monomorphic. */
export class PlainSpace implements VectorSpace<Float64Array> {
  readonly length: number;
  readonly globalLength: number;
  readonly flat: boolean = true;
  private readonly passes: Combinations;
  private slab: ArrayBuffer | undefined = undefined;
  private slabUsed: number = SLAB;

  constructor(length: number) {
    this.length = length;
    this.globalLength = length;
    this.passes = combinationsFor(length);
  }

  create(): Float64Array {
    const n = this.length;
    if (n <= INLINE || 2 * n > SLAB) return new Float64Array(n);
    if (this.slab === undefined || this.slabUsed + n > SLAB) {
      this.slab = new ArrayBuffer(8 * SLAB);
      this.slabUsed = 0;
    }
    this.slabUsed += n;
    return new Float64Array(this.slab, 8 * (this.slabUsed - n), n);
  }

  dispose(): void {
    // The garbage collector owns the vectors.
  }

  read(x: Float64Array, values: Float64Array): void {
    this.copy(values, x);
  }

  write(out: Float64Array, values: ArrayLike<number>): void {
    out.set(values);
  }

  copy(out: Float64Array, x: Float64Array): void {
    const n = this.length;
    if (n > SHORT) out.set(x);
    else for (let i = 0; i < n; i++) out[i] = x[i];
  }

  fill(out: Float64Array, value: number): void {
    const n = this.length;
    if (n > SHORT) out.fill(value);
    else for (let i = 0; i < n; i++) out[i] = value;
  }

  linearSum(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    const n = this.length;
    if (a !== 0 && b !== 0) for (let i = 0; i < n; i++) out[i] = a * x[i] + b * y[i];
    else if (a !== 0) for (let i = 0; i < n; i++) out[i] = a * x[i];
    else if (b !== 0) for (let i = 0; i < n; i++) out[i] = b * y[i];
    else this.fill(out, 0);
  }

  combine(out: Float64Array, count: number, c: Float64Array, xs: readonly Float64Array[]): void {
    this.passes.combine(this.length, out, count, c, xs);
  }

  combineWithNorm(
    out: Float64Array,
    count: number,
    c: Float64Array,
    e: Float64Array,
    xs: readonly Float64Array[],
    weights: Float64Array,
  ): number {
    // These loops are bound by arithmetic, not memory: fused, they run out of registers.
    const squares = this.passes.squares(this.length, count, e, xs, weights);
    this.passes.combine(this.length, out, count, c, xs);
    return this.rootMean(squares);
  }

  combinationNorm(
    count: number,
    e: Float64Array,
    xs: readonly Float64Array[],
    weights: Float64Array,
  ): number {
    return this.rootMean(this.passes.squares(this.length, count, e, xs, weights));
  }

  multiply(out: Float64Array, x: Float64Array, y: Float64Array): void {
    for (let i = 0, n = this.length; i < n; i++) out[i] = x[i] * y[i];
  }

  divide(out: Float64Array, x: Float64Array, y: Float64Array): void {
    for (let i = 0, n = this.length; i < n; i++) out[i] = x[i] / y[i];
  }

  norm(x: Float64Array, weights: Float64Array): number {
    let squares = 0;
    for (let i = 0, n = this.length; i < n; i++) {
      const scaled = x[i] * weights[i];
      squares += scaled * scaled;
    }
    return this.rootMean(squares);
  }

  dot(x: Float64Array, y: Float64Array): number {
    let sum = 0;
    for (let i = 0, n = this.length; i < n; i++) sum += x[i] * y[i];
    return sum;
  }

  errorWeights(
    out: Float64Array,
    x: Float64Array,
    y: Float64Array,
    { rtol, atol }: Readonly<Tolerance<Float64Array>>,
  ): number {
    let squares = 0;
    for (let i = 0, n = this.length; i < n; i++) {
      const value = y[i];
      const size = Math.max(Math.abs(x[i]), Math.abs(value));
      const weight = 1 / (rtol * size + (typeof atol === 'number' ? atol : atol[i]));
      out[i] = weight;
      squares += value * weight * (value * weight);
    }
    return this.rootMean(squares);
  }

  maximum(value: number): number {
    return value;
  }

  protected rootMean(squares: number): number {
    return this.length === 0 ? 0 : Math.sqrt(squares / this.length);
  }
}

/** Vectors that are ordinary `Float64Array`s. */
export function plainSpace(length: number): VectorSpace<Float64Array> {
  check.index(length, 'length');
  return new PlainSpace(length);
}
