/** The smallest share of its column that a pivot may be, if larger entries cannot be chosen. */
export const PIVOT_THRESHOLD: number = 0.01;

/**
 * Memory for dense blocks, and the kernels that work on them. A block is stored by rows from entry
 * `at`, `stride` entries apart. An entry is one number of `data`, or two neighbours if complex.
 * Factors are L below the diagonal, the reciprocal pivots on it and U above it.
 */
export interface Workspace {
  readonly data: Float64Array;
  /** Step k of the last `eliminate` exchanged rows k and `pivots[k]`. */
  readonly pivots: Int32Array;
  /**
   * Eliminates columns [from, to) of a `rows` x `columns` block, with pivots from its first
   * `candidates` rows. Later columns see the row exchanges only. It stops at the first column
   * without a good pivot and returns that column, or else `to`.
   */
  eliminate(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    columns: number,
    candidates: number,
  ): number;
  /** Applies the pivots [from, to) to columns [left, right). */
  update(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    left: number,
    right: number,
  ): void;
  /** y -= A x, for vectors at the entries `x` and `y`. */
  subtractProduct(
    at: number,
    stride: number,
    rows: number,
    columns: number,
    x: number,
    y: number,
  ): void;
  /** Solves with the leading `count` x `count` part of L. */
  forward(at: number, stride: number, count: number, x: number): void;
  /** Solves with the first `count` rows of U, where x is known from `count` up to `columns`. */
  backward(at: number, stride: number, count: number, columns: number, x: number): void;
  /** Lets others use the memory. */
  release(): void;
}

/** The numbers in an entry: 1 if real, 2 if complex. */
export type Width = 1 | 2;
