import {
  InputError,
  type MethodChoice,
  type SolverOptions,
  type StepperContext,
} from '@gnomon-ode/core';
import { isRecord } from '@gnomon-ode/core/internal';
import type { FastProblem } from './problem.js';
import { FastSolver } from './solver.js';
import { Tally } from './tally.js';

/** The fast solvers of H-M control, which take equal steps. */
export interface EqualStepSolvers<V> {
  readonly solver: FastSolver<V, Tally>;
  /** The same method with its embedded weights, for the SA and FS estimates. */
  readonly rough: FastSolver<V> | undefined;
  /** The order of the method's embedding. */
  readonly errorOrder: number;
}

/** The Runge-Kutta table or ImEx pair that steps with the embedded weights, if there are any. */
function embeddedTable(table: unknown): object | undefined {
  if (!isRecord(table)) return undefined;
  if (table.bEmbedded) return { A: table.A, b: table.bEmbedded, c: table.c };
  const explicit = embeddedTable(table.explicit);
  const implicit = embeddedTable(table.implicit);
  return explicit && implicit && { explicit, implicit };
}

/** The options of a fast integrator whose fixed step is set anew for each leg. */
function withEqualSteps(fast: SolverOptions = {}, method: MethodChoice | undefined): SolverOptions {
  const fixedStep = Math.min(Math.max(1, fast.minStep ?? 0), fast.maxStep ?? Infinity);
  return { ...fast, method, fixedStep };
}

export function equalStepSolvers<V>(
  context: StepperContext<V>,
  fast: FastProblem<V>,
  choice: MethodChoice | undefined,
): EqualStepSolvers<V> {
  const { fast: given, fastError = 'lasa' } = context.options;
  const local = fastError === 'lasa';
  const inner = fast.createIntegrator(withEqualSteps(given, choice), '', local);
  const { errorOrder } = inner.stepper;
  if (errorOrder === undefined) {
    throw new InputError('fast.method', 'an H-M controller needs one with an error estimate.');
  }
  const solver = new FastSolver(inner, local ? new Tally('sum') : undefined, given?.maxStep);
  if (local) return { solver, rough: undefined, errorOrder };

  const method = context.resolveMethod(choice, fast.terms);
  const table = embeddedTable(method.table);
  if (table === undefined) {
    const reason = `${fastError} needs a fast Runge-Kutta method with embedded weights, and ${method.name} is none.`;
    throw new InputError('fastError', `${reason} Use lasa.`);
  }
  const lower = fast.createIntegrator(withEqualSteps(given, table), '.estimate');
  return { solver, rough: new FastSolver(lower, undefined, given?.maxStep), errorOrder };
}
