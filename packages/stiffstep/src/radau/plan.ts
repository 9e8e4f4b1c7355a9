import { polynomialShape, type PolynomialShape } from '../step-polynomial.js';
import { P, T } from './table.js';

/** Here the filtered defect is close to the polynomial's largest error, stiff or not. */
const CHECK_AT: number = 0.4;

/** Rows of weights for y and the transformed stage increments W = T⁻¹ Z. */
export interface RadauPlan {
  /** The state of each stage. */
  readonly states: readonly Float64Array[];
  readonly shape: PolynomialShape;
}

export function radauPlan(): RadauPlan {
  const powers = T.map((_, j) => P.map((_, m) => T.reduce((s, row, i) => s + row[j] * P[i][m], 0)));
  return {
    states: T.map((row) => Float64Array.of(1, ...row)),
    shape: polynomialShape(powers, CHECK_AT),
  };
}
