import { check, type Checks } from '../checks.js';

/** The fields that a problem with a `matrix` term may add. */
export interface SemiImexProblem<V> {
  /** Writes G(t, y) v: the term `matrix` as an operator, for Krylov solvers. */
  operator?: (t: number, y: V, v: V, out: V) => void;
}

/** The checks of those fields. */
export const semiImexProblemChecks: Checks<SemiImexProblem<unknown>> = { operator: check.callback };
