import { check, type Checks } from '../checks.js';
import type { Matrix } from '../matrix.js';
import type { ParamsArgument } from '../params.js';

/** Conditions C(t, y) y = g(t, y) in place of some equations. A stage freezes C and g as it does G. */
export interface BoundaryRows<V = Float64Array, P = unknown> {
  /** The equations that are replaced. */
  rows: ArrayLike<number>;
  /** Writes those rows of C, with the indices of G but free of its `sparsity`. */
  matrix: (t: number, y: V, C: Matrix, ...params: ParamsArgument<P>) => void;
  /** Writes those entries of g, which arrives zeroed. Default zero. */
  values?: (t: number, y: V, g: Float64Array, ...params: ParamsArgument<P>) => unknown;
}

/** Constraints B y = g(t), held by a force −Bᵀp such as a pressure gradient. */
export interface Multipliers<P = unknown> {
  /** The rows of B, which is also the number of multipliers p. */
  count: number;
  /** Writes B, which is constant. */
  matrix: (B: Matrix, ...params: ParamsArgument<P>) => void;
  /** Writes the `count` entries of g, which arrives zeroed. Default zero. */
  values?: (t: number, g: Float64Array, ...params: ParamsArgument<P>) => unknown;
}

/** The fields that a problem with a `matrix` term may add. */
export interface SemiImexProblem<V, P = unknown> {
  /** Writes G(t, y) v: the term `matrix` as an operator, for Krylov solvers. */
  operator?: (t: number, y: V, v: V, out: V, ...params: ParamsArgument<P>) => void;
  /** Boundary conditions in place of some equations. Only semi-IMEX methods take them. */
  boundaryRows?: BoundaryRows<V, P>;
  /** Constraints with Lagrange multipliers. Only semi-IMEX methods take them. */
  multipliers?: Multipliers<P>;
}

const conditionChecks: Checks<Omit<Multipliers, 'count'>> = {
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
