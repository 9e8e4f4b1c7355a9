import { collectPattern, forEachEntry, type Pattern, toPattern } from '../matrices/structure.js';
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

/**
 * Real and complex factors from a method for real patterns. A complex entry a + ib becomes the
 * block [a, −b; b, a] of a real matrix of twice the size.
 */
export function inRealForm(create: (pattern: Pattern) => RealFactors): Factorizer {
  return ({ structure, values }, width) => {
    const pattern = toPattern(structure);
    const { size, starts, columns } = pattern;
    const factors = create(width === 1 ? pattern : doubled(pattern));
    const assembled = new Float64Array(values.length * width * width);
    const b = new Float64Array(width === 2 ? 2 * size : 0);
    return {
      factor(shift, real, imaginary, mass) {
        for (let row = 0; row < size; row++) {
          const from = starts[row];
          const count = starts[row + 1] - from;
          // The second of a complex row's two rows is made last, from a and b in the first.
          const top = from * width * width;
          combineRange(assembled, top, values, from, count, width, shift, real, imaginary, mass);
          for (let k = 0; k < count; k++) {
            const p = top + k * width;
            if (!mass && columns[from + k] === row) assembled[p] += shift;
            if (width === 1) continue;
            assembled[p + 2 * count] = assembled[p + 1];
            assembled[p + 2 * count + 1] = assembled[p];
            assembled[p + 1] = -assembled[p + 1];
          }
        }
        return factors.factor(assembled);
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
