import type { Rows } from './tables.js';

/** The sum of the entries. */
export function sum(row: readonly number[]): number {
  return row.reduce((total, entry) => total + entry, 0);
}

/** The sum, or zero if it is so much smaller than its terms that it is their rounding error. */
export function sumOrZero(terms: readonly number[], negligible: number = 1e-12): number {
  const total = sum(terms);
  return Math.abs(total) < negligible * sum(terms.map(Math.abs)) ? 0 : total;
}

/** The scalar product, over the entries of `row`. */
export function dot(row: readonly number[], x: readonly number[]): number {
  let total = 0;
  for (let j = 0; j < row.length; j++) if (row[j] !== 0) total += row[j] * x[j];
  return total;
}

/** The product of a matrix and a vector. */
export function apply(A: Rows, x: readonly number[]): number[] {
  return A.map((row) => dot(row, x));
}

/** The first nonzero entry at least `offset` columns to the right of the diagonal. */
export function firstEntryFrom(A: Rows, offset: number): [row: number, column: number] | undefined {
  for (let i = 0; i < A.length; i++) {
    for (let j = i + offset; j < A[i].length; j++) if (A[i][j] !== 0) return [i, j];
  }
  return undefined;
}
