import { InputError, type Matrix } from '@gnomon-ode/core';
import { SquareSystem } from '@gnomon-ode/linsol';

/** Some rows of a matrix that a user's callback fills, compressed and scaled to unit length. */
export class ConditionRows {
  /** Row k has the entries from `starts[k]` up to `starts[k + 1]`. */
  readonly starts: Int32Array;
  readonly columns: number[] = [];
  readonly values: number[] = [];
  /** What each row was multiplied by. */
  readonly scales: Float64Array;
  private readonly store: SquareSystem;
  /** The position in `rows` of each row of the matrix, or -1. */
  private readonly places: Int32Array;
  private used: number = 0;

  /** @param rows The rows that may be filled, in increasing order. */
  constructor(
    size: number,
    readonly rows: Int32Array,
    private readonly field: string,
  ) {
    this.store = new SquareSystem(size, undefined, field);
    this.starts = new Int32Array(rows.length + 1);
    this.scales = new Float64Array(rows.length);
    this.places = new Int32Array(size).fill(-1);
    rows.forEach((row, k) => (this.places[row] = k));
  }

  fill(write: (matrix: Matrix) => void): void {
    const { starts, values, scales } = this;
    this.store.fill(write);
    this.used = 0;
    starts.fill(0);
    this.store.forEach(this.append);
    for (let k = 0; k < scales.length; k++) {
      if (starts[k + 1] === 0) {
        throw new InputError(this.field, `row ${this.rows[k]} is all zero, so it is no condition.`);
      }
      let squares = 0;
      for (let p = starts[k]; p < starts[k + 1]; p++) squares += values[p] * values[p];
      scales[k] = 1 / Math.sqrt(squares);
      for (let p = starts[k]; p < starts[k + 1]; p++) values[p] *= scales[k];
    }
  }

  /** Writes C x into `out` from `offset` on. Returns the sum of the squares of its terms. */
  multiply(x: Float64Array, out: Float64Array, offset: number): number {
    const { starts, columns, values } = this;
    let squares = 0;
    for (let k = 0, p = 0; k < this.rows.length; k++) {
      let sum = 0;
      for (; p < starts[k + 1]; p++) {
        const term = values[p] * x[columns[p]];
        sum += term;
        squares += term * term;
      }
      out[offset + k] = sum;
    }
    return squares;
  }

  /** Adds Cᵀ d to `out`, where d starts at the beginning of `weights`. */
  addTransposed(weights: Float64Array, out: Float64Array): void {
    const { starts, columns, values } = this;
    for (let k = 0, p = 0; k < this.rows.length; k++) {
      for (; p < starts[k + 1]; p++) out[columns[p]] += values[p] * weights[k];
    }
  }

  /** The entry of row k that lies on the diagonal of the matrix. */
  diagonal(k: number): number {
    const { starts, columns } = this;
    for (let p = starts[k]; p < starts[k + 1]; p++) {
      if (columns[p] === this.rows[k]) return this.values[p];
    }
    return 0;
  }

  private readonly append = (row: number, column: number, value: number): void => {
    if (value === 0) return;
    const k = this.places[row];
    if (k < 0)
      throw new InputError(this.field, `it sets row ${row}, which is not one of its rows.`);
    this.columns[this.used] = column;
    this.values[this.used++] = value;
    this.starts[k + 1] = this.used;
  };
}
