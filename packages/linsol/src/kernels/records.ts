/*
 * Dense, band and sparse LU all eliminate in a small dense window, and append what they find to a
 * list of records, which a solve walks forwards and then backwards through contiguous memory.
 * Positions and strides count the numbers of a workspace.
 */

/** The numbers in an entry: 1 if real, 2 if complex. */
export type Width = 1 | 2;

/** A diagonal entry stays the pivot if it is this share of the largest in its column. */
export const KEPT_PIVOT: number = 0.5;
/** The smallest share of its column that a pivot may be, if larger entries cannot be chosen. */
export const LEAST_PIVOT: number = 0.01;

/** The first integers of a workspace. `REACH` is the column at which the last row of U ends. */
export const NEXT_RECORD: number = 0;
export const LAST_RECORD: number = 1;
export const REACH: number = 2;
/** Where the room for records ends. The SIMD kernels keep U beyond it, and move it down. */
export const ROOM_END: number = 3;
/** The numbers that those take up. */
export const STATE: number = 2;

/** A header is the integers kind, first, rows, columns, previous and next, and two of a panel's own. */
export const HEADER: number = 4;
/** The most numbers that a pivot's share of a record takes, beside its entries of L and U. */
export const PIVOT_OVERHEAD: number = 8;

/** A positive kind is a panel of that many pivots, the first of which is unknown `first` of x. */
export type RecordKind = number;
/** Columns `first` and `rows` were exchanged. */
export const SWAP_COLUMNS: RecordKind = 0;
/**
 * Between these two, x holds the `rows` entries of b that the integers at the number `first` list.
 * Pivots came from the first `columns` of them.
 */
export const OPEN_FRONT: RecordKind = -1;
export const CLOSE_FRONT: RecordKind = -2;

/** Returns the position of the new record. */
export function appendRecord(
  integers: Int32Array,
  kind: RecordKind,
  first: number,
  rows: number,
  columns: number,
  extra: number,
): number {
  const record = integers[NEXT_RECORD];
  integers[2 * record] = kind;
  integers[2 * record + 1] = first;
  integers[2 * record + 2] = rows;
  integers[2 * record + 3] = columns;
  integers[2 * record + 4] = integers[LAST_RECORD];
  integers[2 * record + 5] = integers[NEXT_RECORD] = record + HEADER + even(extra);
  return (integers[LAST_RECORD] = record);
}

/** Rounds up to whole SIMD vectors. */
export function even(count: number): number {
  return (count + 1) & -2;
}

/** The work on a workspace. `base` is its address in WebAssembly memory. */
export interface Kernels {
  /** Zeroes an even count of numbers. */
  clear(base: number, from: number, count: number): void;
  /** Adds `value` to `count` numbers, `stride` apart. */
  addAlong(base: number, at: number, stride: number, count: number, value: number): void;
  /** Writes (`real` + i `imaginary`) times `rows` real rows of `length` numbers, `step` apart. */
  scaleRows(
    base: number,
    width: Width,
    to: number,
    stride: number,
    from: number,
    step: number,
    rows: number,
    length: number,
    real: number,
    imaginary: number,
  ): void;
  /** Adds a square of `count` rows to the rows and columns that the integers at `places` list. */
  addUpdate(
    base: number,
    width: Width,
    at: number,
    stride: number,
    from: number,
    count: number,
    places: number,
  ): void;
  /**
   * Eliminates `count` columns of a square of `size` rows, whose first unknown is `first` and whose
   * band is `lower` and `upper`, with pivots from its first `candidates` rows. It stops at a column
   * with no good pivot, and returns the columns done. One more row and column must be there to read.
   */
  eliminate(
    base: number,
    width: Width,
    at: number,
    stride: number,
    first: number,
    count: number,
    size: number,
    candidates: number,
    lower: number,
    upper: number,
  ): number;
  /** Solves in place: for `b` if the records have fronts, or else for `x`, with a zero after it. */
  substituteReal(base: number, records: number, b: number, x: number): void;
  substituteComplex(base: number, records: number, b: number, x: number): void;
}
