import {
  collectPattern,
  diagonalPositions,
  forEachEntry,
  type Pattern,
  toPattern,
} from '../matrices/structure.js';
import type { Factorizer } from './factorize.js';
import { combineRange, interleave, separate } from './factorization.js';

/** Factors real matrices of one pattern. */
export interface RealFactors {
  /** May keep and overwrite `values`. False if the matrix is singular. */
  factor(values: Float64Array): boolean;
  solve(b: Float64Array): void;
}

/** The pattern with each entry widened to 2 x 2. */
function doubled(pattern: Pattern): Pattern {
  return collectPattern(2 * pattern.size, (add) =>
    forEachEntry(pattern, (row, column) => {
      for (let k = 0; k < 4; k++) add(2 * row + (k >> 1), 2 * column + (k & 1));
    }),
  );
}

/** Writes the values of the doubled pattern. */
function widen(complex: Float64Array, starts: Int32Array, out: Float64Array): void {
  for (let row = 0; row + 1 < starts.length; row++) {
    const [from, to] = [2 * starts[row], 2 * starts[row + 1]];
    for (let p = from; p < to; p += 2) {
      out[from + p] = out[to + p + 1] = complex[p];
      out[from + p + 1] = -(out[to + p] = complex[p + 1]);
    }
  }
}

/**
 * Real and complex factors from a method for real patterns. A complex entry a + ib becomes the
 * block [a, −b; b, a] of a real matrix of twice the size.
 */
export function inRealForm(create: (pattern: Pattern) => RealFactors): Factorizer {
  return ({ structure, values }, width) => {
    const pattern = toPattern(structure);
    const { size, starts } = pattern;
    const diagonal = diagonalPositions(pattern);
    const factors = create(width === 1 ? pattern : doubled(pattern));
    const combined = new Float64Array(values.length * width);
    const widened = new Float64Array(width === 2 ? 4 * values.length : 0);
    const b = new Float64Array(width === 2 ? 2 * size : 0);
    return {
      factor(shift, real, imaginary, mass) {
        combineRange(combined, 0, values, 0, values.length, width, shift, real, imaginary, mass);
        if (!mass) for (let row = 0; row < size; row++) combined[diagonal[row] * width] += shift;
        if (width === 2) widen(combined, starts, widened);
        return factors.factor(width === 1 ? combined : widened);
      },
      solve(re, im) {
        if (width === 1) return factors.solve(re);
        interleave(b, 0, re, im, width);
        factors.solve(b);
        separate(b, 0, re, im, width);
      },
    };
  };
}
