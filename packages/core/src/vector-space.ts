/** The error weight of a component y is 1 / (rtol |y| + atol). */
export interface Tolerance<V> {
  rtol: number;
  atol: number | V;
}

/**
 * Vectors of one length, and the fused operations that steppers use in place of their data.
 *
 * `out` may be any of the inputs. A vector whose coefficient is exactly zero is not read, so a
 * stale NaN in it does no harm. Norms are weighted root mean squares over `globalLength`. In a
 * distributed space every operation that returns a number is collective, and returns the same
 * bits on every rank.
 */
export interface VectorSpace<V = Float64Array> {
  /** The entries held by this process. */
  readonly length: number;
  /** The entries held by all ranks together. */
  readonly globalLength: number;
  /** This process's rank, in a distributed space. */
  readonly rank?: number | undefined;
  /** In a distributed space, the entries held by the lower ranks together. */
  readonly offset?: number | undefined;
  /** Set on a distributed space, so that a many-vector can join parts into one message. */
  readonly distribution?: Distribution<V> | undefined;
  /** True if every vector is a `Float64Array` of `length` entries, which solvers may index. */
  readonly flat: boolean;

  /** A new vector of zeros, valid until `dispose`. */
  create(): V;
  /** Gives back the memory of every vector. */
  dispose(): void;
  /** Copies this process's entries of `x` into `values`. */
  read(x: V, values: Float64Array): void;
  /** Sets this process's entries of `out`. */
  write(out: V, values: ArrayLike<number>): void;

  copy(out: V, x: V): void;
  fill(out: V, value: number): void;
  /** out = a x + b y. */
  linearSum(out: V, a: number, x: V, b: number, y: V): void;
  /** out = Σ c[j] xs[j] over j < count. */
  combine(out: V, count: number, c: Float64Array, xs: readonly V[]): void;
  /** As `combine`, and in the same pass returns the norm of Σ e[j] xs[j], from the old values. */
  combineWithNorm(
    out: V,
    count: number,
    c: Float64Array,
    e: Float64Array,
    xs: readonly V[],
    weights: V,
  ): number;
  /** The norm of Σ e[j] xs[j] over j < count, which is not stored. */
  combinationNorm(count: number, e: Float64Array, xs: readonly V[], weights: V): number;
  /** The entrywise product. */
  multiply(out: V, x: V, y: V): void;
  /** The entrywise quotient. */
  divide(out: V, x: V, y: V): void;
  norm(x: V, weights: V): number;
  dot(x: V, y: V): number;
  /** out[j] = dot(x, ys[j]) for j < count, in one reduction, where that is cheaper. */
  dots?(out: Float64Array, count: number, x: V, ys: readonly V[]): void;
  /**
   * out = 1 / (rtol max(|x|, |y|) + atol), with one read if x is y. Returns the norm of `y` in
   * those weights, which is not finite if an entry of `y` is not, or if a denominator is zero.
   */
  errorWeights(out: V, x: V, y: V, tolerance: Readonly<Tolerance<V>>): number;
  /** Sets up combinations that every step repeats, where that makes calling them cheaper. */
  prepare?(passes: readonly StagePass[]): PreparedPasses<V> | undefined;
  /** The largest of every rank's `value`, or NaN if one is: how ranks agree on a decision. */
  maximum(value: number): number;
}

/** Stores xs[0] + h Σ stored[j] xs[j + 1], and measures h Σ measured[j] xs[j + 1]. */
export interface StagePass {
  readonly stored?: ArrayLike<number> | undefined;
  readonly measured?: ArrayLike<number> | undefined;
}

/** Passes that give the same bits as `combine`, `combineWithNorm` and `combinationNorm`. */
export interface PreparedPasses<V> {
  /** Names the operands of the runs that follow. If it returns false, they cannot be used. */
  bind(out: V, xs: readonly V[], weights: V): boolean;
  /** Runs the pass at that index, and returns the norm of what it measures. */
  run(index: number, h: number): number;
}

/** How a distributed space is made from the entries of each rank. */
export interface Distribution<V> {
  /** The same vectors, with no communication. */
  readonly local: VectorSpace<V>;
  /** Distributes another space over the same ranks. Collective. */
  spread<W>(local: VectorSpace<W>): VectorSpace<W>;
  /**
   * Makes `call`, which is collective. The function returned repeats it with no message: the
   * other ranks' entries are held as they were.
   */
  hold(call: () => void): () => void;
}

/** Makes the space for a state of `length` local entries. */
export type VectorSpaceFactory<V = Float64Array> = (length: number) => VectorSpace<V>;

/** This process's entries of `x`, in a new array. */
export function toArray<V>(space: VectorSpace<V>, x: V): Float64Array {
  const values = new Float64Array(space.length);
  space.read(x, values);
  return values;
}

/** Whether every entry of `x` is finite, on every rank. `scratch` is overwritten. */
export function isFiniteVector<V>(space: VectorSpace<V>, x: V, scratch: V): boolean {
  space.fill(scratch, 0);
  return space.dot(x, scratch) === 0;
}
