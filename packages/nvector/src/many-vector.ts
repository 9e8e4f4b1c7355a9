import {
  InputError,
  type Tolerance,
  type VectorSpace,
  type VectorSpaceFactory,
} from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { autoSpace } from './auto.js';

type Many<V> = readonly V[];

/** Uses nothing but its parts' operations, so a part may be distributed, or a many-vector itself. */
class ManyVectorSpace<V> implements VectorSpace<Many<V>> {
  readonly length: number = 0;
  readonly globalLength: number = 0;
  readonly flat: boolean = false;
  private readonly starts: number[] = [];
  private readonly operands: V[] = [];
  private products: Float64Array = new Float64Array(0);
  private readonly tolerance: Tolerance<V> = { rtol: 0, atol: 0 };

  constructor(private readonly parts: readonly VectorSpace<V>[]) {
    for (const part of parts) {
      this.starts.push(this.length);
      this.length += part.length;
      this.globalLength += part.globalLength;
    }
    this.starts.push(this.length);
  }

  create(): Many<V> {
    return this.parts.map((part) => part.create());
  }

  dispose(): void {
    for (const part of this.parts) part.dispose();
  }

  read(x: Many<V>, values: Float64Array): void {
    const { parts, starts } = this;
    for (let p = 0; p < parts.length; p++)
      parts[p].read(x[p], values.subarray(starts[p], starts[p + 1]));
  }

  write(out: Many<V>, values: ArrayLike<number>): void {
    const { parts, starts } = this;
    const flat = values instanceof Float64Array ? values : Float64Array.from(values);
    for (let p = 0; p < parts.length; p++)
      parts[p].write(out[p], flat.subarray(starts[p], starts[p + 1]));
  }

  copy(out: Many<V>, x: Many<V>): void {
    for (let p = 0; p < this.parts.length; p++) this.parts[p].copy(out[p], x[p]);
  }

  fill(out: Many<V>, value: number): void {
    for (let p = 0; p < this.parts.length; p++) this.parts[p].fill(out[p], value);
  }

  linearSum(out: Many<V>, a: number, x: Many<V>, b: number, y: Many<V>): void {
    for (let p = 0; p < this.parts.length; p++) this.parts[p].linearSum(out[p], a, x[p], b, y[p]);
  }

  combine(out: Many<V>, count: number, c: Float64Array, xs: readonly Many<V>[]): void {
    for (let p = 0; p < this.parts.length; p++)
      this.parts[p].combine(out[p], count, c, this.partOfEach(p, count, xs));
  }

  combineWithNorm(
    out: Many<V>,
    count: number,
    c: Float64Array,
    e: Float64Array,
    xs: readonly Many<V>[],
    weights: Many<V>,
  ): number {
    let squares = 0;
    for (let p = 0; p < this.parts.length; p++) {
      const operands = this.partOfEach(p, count, xs);
      squares += this.share(
        p,
        this.parts[p].combineWithNorm(out[p], count, c, e, operands, weights[p]),
      );
    }
    return Math.sqrt(squares);
  }

  combinationNorm(
    count: number,
    e: Float64Array,
    xs: readonly Many<V>[],
    weights: Many<V>,
  ): number {
    let squares = 0;
    for (let p = 0; p < this.parts.length; p++) {
      const operands = this.partOfEach(p, count, xs);
      squares += this.share(p, this.parts[p].combinationNorm(count, e, operands, weights[p]));
    }
    return Math.sqrt(squares);
  }

  multiply(out: Many<V>, x: Many<V>, y: Many<V>): void {
    for (let p = 0; p < this.parts.length; p++) this.parts[p].multiply(out[p], x[p], y[p]);
  }

  divide(out: Many<V>, x: Many<V>, y: Many<V>): void {
    for (let p = 0; p < this.parts.length; p++) this.parts[p].divide(out[p], x[p], y[p]);
  }

  norm(x: Many<V>, weights: Many<V>): number {
    let squares = 0;
    for (let p = 0; p < this.parts.length; p++)
      squares += this.share(p, this.parts[p].norm(x[p], weights[p]));
    return Math.sqrt(squares);
  }

  dot(x: Many<V>, y: Many<V>): number {
    let sum = 0;
    for (let p = 0; p < this.parts.length; p++) sum += this.parts[p].dot(x[p], y[p]);
    return sum;
  }

  dots(out: Float64Array, count: number, x: Many<V>, ys: readonly Many<V>[]): void {
    if (this.products.length < count) this.products = new Float64Array(out.length);
    for (let j = 0; j < count; j++) out[j] = 0;
    for (let p = 0; p < this.parts.length; p++) {
      const part = this.parts[p];
      part.dots?.(this.products, count, x[p], this.partOfEach(p, count, ys));
      for (let j = 0; j < count; j++)
        out[j] += part.dots ? this.products[j] : part.dot(x[p], ys[j][p]);
    }
  }

  errorWeights(
    out: Many<V>,
    x: Many<V>,
    y: Many<V>,
    { rtol, atol }: Readonly<Tolerance<Many<V>>>,
  ): number {
    const { tolerance } = this;
    tolerance.rtol = rtol;
    let squares = 0;
    for (let p = 0; p < this.parts.length; p++) {
      tolerance.atol = typeof atol === 'number' ? atol : atol[p];
      squares += this.share(p, this.parts[p].errorWeights(out[p], x[p], y[p], tolerance));
    }
    return Math.sqrt(squares);
  }

  maximum(value: number): number {
    for (let p = 0; p < this.parts.length; p++) value = this.parts[p].maximum(value);
    return value;
  }

  /** What a part with that norm adds to the square of the whole norm. */
  private share(p: number, norm: number): number {
    const entries = this.parts[p].globalLength;
    return entries === 0 ? 0 : (norm * norm * entries) / this.globalLength;
  }

  private partOfEach(p: number, count: number, xs: readonly Many<V>[]): readonly V[] {
    // A vector with a zero coefficient is not read, so it need not exist yet.
    for (let j = 0; j < count; j++) this.operands[j] = xs[j]?.[p];
    return this.operands;
  }
}

/**
 * Several vectors as one: callbacks get an array with one vector for each of `lengths`, while `y0`
 * and the results stay flat, the parts one after another. `partSpace` makes the space of every
 * part, or lists one factory for each; by default each is chosen from its length.
 */
export function manyVector<V = Float64Array>(
  lengths: ArrayLike<number>,
  partSpace?: VectorSpaceFactory<V> | readonly VectorSpaceFactory<V>[],
): VectorSpaceFactory<readonly V[]> {
  check.listOf(check.index)(lengths, 'lengths');
  if (lengths.length === 0) throw new InputError('lengths', 'needs at least one part.');
  const sizes = Array.from(lengths);
  const total = sizes.reduce((sum, size) => sum + size);
  // With no `partSpace`, V is its default.
  const given = partSpace ?? (autoSpace as unknown as VectorSpaceFactory<V>);
  const factories = typeof given === 'function' ? sizes.map(() => given) : given;
  check.listOf(check.callback)(factories, 'partSpace');
  if (factories.length !== sizes.length) {
    throw new InputError(
      'partSpace',
      `lists ${factories.length} spaces for ${sizes.length} parts.`,
    );
  }
  return (length) => {
    if (length !== total) {
      throw new InputError(
        'vectors',
        `the parts have ${total} entries in all, but the state has ${length}.`,
      );
    }
    const parts = sizes.map((size, p) => factories[p](size));
    // Local parts count on every rank, and all parts share one message.
    const distribution = parts.find((part) => part.distribution)?.distribution;
    const joined = new ManyVectorSpace(parts.map((part) => part.distribution?.local ?? part));
    return distribution ? distribution.spread(joined) : joined;
  };
}
