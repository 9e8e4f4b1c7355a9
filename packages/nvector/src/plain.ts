import type { Tolerance, VectorSpace } from '@gnomon-ode/core';

/** Ordinary `Float64Array`s and ordinary loops: the definition of every operation. */
export class PlainSpace implements VectorSpace<Float64Array> {
  readonly length: number;
  readonly globalLength: number;
  readonly flat: boolean;

  constructor(length: number) {
    this.length = length;
    this.globalLength = length;
    this.flat = true;
  }

  create(): Float64Array {
    return new Float64Array(this.length);
  }

  dispose(): void {
    // The garbage collector owns the vectors.
  }

  read(x: Float64Array, values: Float64Array): void {
    values.set(x);
  }

  write(out: Float64Array, values: ArrayLike<number>): void {
    out.set(values);
  }

  copy(out: Float64Array, x: Float64Array): void {
    out.set(x);
  }

  fill(out: Float64Array, value: number): void {
    out.fill(value);
  }

  linearSum(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    const n = this.length;
    if (a !== 0 && b !== 0) for (let i = 0; i < n; i++) out[i] = a * x[i] + b * y[i];
    else if (a !== 0) for (let i = 0; i < n; i++) out[i] = a * x[i];
    else if (b !== 0) for (let i = 0; i < n; i++) out[i] = b * y[i];
    else out.fill(0);
  }

  combine(out: Float64Array, count: number, c: Float64Array, xs: readonly Float64Array[]): void {
    for (let i = 0; i < this.length; i++) out[i] = entry(i, count, c, xs);
  }

  combineWithNorm(
    out: Float64Array,
    count: number,
    c: Float64Array,
    e: Float64Array,
    xs: readonly Float64Array[],
    weights: Float64Array,
  ): number {
    const norm = this.combinationNorm(count, e, xs, weights);
    this.combine(out, count, c, xs);
    return norm;
  }

  combinationNorm(
    count: number,
    e: Float64Array,
    xs: readonly Float64Array[],
    weights: Float64Array,
  ): number {
    let squares = 0;
    for (let i = 0; i < this.length; i++) {
      const scaled = entry(i, count, e, xs) * weights[i];
      squares += scaled * scaled;
    }
    return this.rootMean(squares);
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

function entry(i: number, count: number, c: Float64Array, xs: readonly Float64Array[]): number {
  let sum = 0;
  for (let j = 0; j < count; j++) if (c[j] !== 0) sum += c[j] * xs[j][i];
  return sum;
}

/** Vectors that are ordinary `Float64Array`s. */
export function plainSpace(length: number): VectorSpace<Float64Array> {
  return new PlainSpace(length);
}
