import { check, type Checks } from '../checks.js';
import type { Matrix } from '../matrix.js';

/** Conditions C(t, y) y = g(t, y) on the state. A stage freezes C and g where it freezes G. */
export interface LinearConditions<V = Float64Array> {
  /** Writes C, which arrives zeroed. It is free of the `sparsity` of G. */
  matrix: (t: number, y: V, C: Matrix) => void;
  /** Writes g, which arrives zeroed and is indexed as the rows of C are. Default zero. */
  values?: (t: number, y: V, g: Float64Array) => void;
}

/** Conditions that replace some of the equations. C has the same indices as G. */
export interface BoundaryRows<V = Float64Array> extends LinearConditions<V> {
  /** The equations that are replaced. */
  rows: ArrayLike<number>;
}

/** Conditions that are added to the equations, and held by a force −Cᵀp such as a pressure's. */
export interface Multipliers<V = Float64Array> extends LinearConditions<V> {
  /** The rows of C, which is also the number of multipliers. */
  count: number;
}

/** The fields that a problem with a `matrix` term may add. */
export interface SemiImexProblem<V> {
  /** Writes G(t, y) v: the term `matrix` as an operator, for Krylov solvers. */
  operator?: (t: number, y: V, v: V, out: V) => void;
  /** Boundary conditions in place of some equations. Only semi-IMEX methods take them. */
  boundaryRows?: BoundaryRows<V>;
  /** Constraints with Lagrange multipliers. Only semi-IMEX methods take them. */
  multipliers?: Multipliers<V>;
}

const conditionChecks: Checks<LinearConditions> = {
  matrix: check.callback,
  values: check.callback,
};

/** The checks of those fields. */
export const semiImexProblemChecks: Checks<SemiImexProblem<unknown>> = {
  operator: check.callback,
  boundaryRows: check.fields({ ...conditionChecks, rows: check.listOf(check.index) }, [
    'rows',
    'matrix',
  ]),
  multipliers: check.fields({ ...conditionChecks, count: check.count }, ['count', 'matrix']),
};
