import { bisect } from './stability-region.js';
import type { Rows } from '../tables.js';

/** A radius beyond this is infinite, and one below its inverse is zero. */
const LARGEST_RADIUS: number = 1e6;
const ROUNDING: number = 1e-13;

/** Gauss-Jordan elimination in place: the columns right of the square part become solutions. */
function eliminate(rows: number[][]): void {
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k; i < rows.length; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    }
    const pivotRow = rows[best];
    rows[best] = rows[k];
    rows[k] = pivotRow.map((entry) => entry / pivotRow[k]);
    rows.forEach((row, i) => {
      const factor = row[k];
      if (i === k || factor === 0) return;
      for (let j = k; j < row.length; j++) row[j] -= factor * rows[k][j];
    });
  }
}

/**
 * The radius of absolute monotonicity (Kraaijevanger, 1991): with K the rows of A and then b, the
 * largest r for which (I + rK)⁻¹ K and (I + rK)⁻¹ 1 have no negative entry.
 */
export function monotonicityRadius(A: Rows, b: readonly number[]): number {
  const K = [...A, b].map((row) => [...row, 0]);
  const isMonotone = (r: number): boolean => {
    const rows = K.map((row, i) => [...row.map((k, j) => Number(i === j) + r * k), ...row, 1]);
    eliminate(rows);
    return rows.every((row) => row.slice(K.length).every((entry) => entry >= -ROUNDING));
  };
  if (!isMonotone(1 / LARGEST_RADIUS)) return 0;
  for (let r = 1; r < LARGEST_RADIUS; r *= 2) {
    if (!isMonotone(r)) return bisect(isMonotone, r > 1 ? r / 2 : 0, r);
  }
  return Infinity;
}
