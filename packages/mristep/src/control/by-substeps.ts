import {
  InputError,
  isRecord,
  type Archive,
  type FastSubstepControl,
  type MethodChoice,
  type MultirateAttempt,
  type SolverOptions,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import type { FastProblem } from '../fast/problem.js';
import { FastSolver, type FastSolves } from '../fast/solver.js';
import { Tally } from '../fast/tally.js';
import type { Leg } from '../plan.js';
import type { StageRunner } from '../stage-runner.js';
import type { Coordinator } from './coordinator.js';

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

/** H-M control (Fish and Reynolds, 2023): M equal fast steps, and an error estimate for each scale. */
export class SubstepCoordinator<V> implements Coordinator<V>, FastSolves<V> {
  private readonly solver: FastSolver<V>;
  /** The same fast method with its embedded weights, for the SA and FS estimates. */
  private readonly rough: FastSolver<V> | undefined;
  /** The whole step by `rough`, for FS. */
  private readonly roughSolution: V | undefined;
  private readonly solveErrors: Tally;
  /** The error of the present fast solve so far, or -1 if it is already counted. */
  private solveError: number = -1;
  private readonly outcome: MultirateAttempt;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly runner: StageRunner<V>,
    fast: FastProblem<V>,
    slowOrder: number,
    private readonly control: FastSubstepControl,
  ) {
    const { fast: given, fastError = 'lasa', fastErrorAggregate = 'mean' } = context.options;
    const whole =
      fast.terms.length === 2 && !['implicit', 'diffusion'].includes(fast.terms[0].role);
    const method = given?.method ?? (whole ? 'tsitouras5' : undefined);
    const local = fastError === 'lasa';
    const inner = fast.createIntegrator(withEqualSteps(given, method), '', local);
    const fastOrder = inner.stepper.errorOrder;
    if (fastOrder === undefined) {
      throw new InputError('fast.method', 'an H-M controller needs one with an error estimate.');
    }
    this.solver = new FastSolver(inner, local ? new Tally('sum') : undefined, given?.maxStep);
    this.rough = local ? undefined : this.createRough(fast, method);
    this.roughSolution = fastError === 'fs' ? context.space.create() : undefined;
    this.solveErrors = new Tally(fastErrorAggregate);
    this.outcome = {
      h: 0,
      maxRatio: Infinity,
      slowError: 0,
      fastError: 0,
      slowOrder,
      fastOrder,
      accepted: false,
    };
  }

  get fastRtol(): number {
    return this.solver.inner.tolerance.rtol;
  }

  get state(): V {
    return this.solver.state;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { context, runner, rough, roughSolution, outcome } = this;
    outcome.h = Math.abs(h);
    const substeps = this.control.substeps(outcome.h, context.progress.retryAfter !== undefined);
    this.prepare(this.solver, substeps);
    if (rough) this.prepare(rough, substeps);
    this.solveErrors.clear();
    this.solveError = -1;
    // The rough step goes first, so that the values of the true one are left for output.
    const failure =
      (rough && roughSolution && runner.run(rough, false, t, h, y, roughSolution)) ??
      runner.run(roughSolution ? this.solver : this, true, t, h, y, yNew);
    if (failure) return failure;
    this.countSolve();
    outcome.slowError = runner.distance(yNew, runner.embedded as V);
    outcome.fastError = roughSolution
      ? runner.distance(yNew, roughSolution)
      : this.solveErrors.value;
    return outcome.slowError + outcome.fastError;
  }

  /** A fast solve that also measures its error. That for the slow embedding does not count. */
  solve(
    leg: Leg<unknown>,
    t: number,
    h: number,
    start: V,
    embedded: boolean,
  ): StepFailure | undefined {
    const { solver, rough } = this;
    if (embedded) return solver.solve(leg, t, h, start);
    if (leg.forcing !== undefined) {
      this.countSolve();
      solver.stepErrors?.clear();
    }
    // `start` may be the solver's own state, so the rough solve must read it first.
    const failure = rough?.solve(leg, t, h, start) ?? solver.solve(leg, t, h, start);
    if (failure) return failure;
    this.solveError = rough
      ? this.runner.distance(solver.state, rough.state)
      : (solver.stepErrors?.value ?? 0);
    return undefined;
  }

  proposeRatio(accepted: boolean): number {
    const { outcome } = this;
    outcome.accepted = accepted;
    outcome.maxRatio = (this.context.options.maxStep ?? Infinity) / outcome.h;
    return this.control.update(outcome);
  }

  reset(): void {
    this.solver.inner.reset();
    this.rough?.inner.reset();
  }

  persist(archive: Archive<V>): void {
    this.solver.inner.persist?.(archive.section('inner'));
    this.rough?.inner.persist?.(archive.section('rough'));
  }

  private prepare(solver: FastSolver<V>, substeps: number): void {
    const { options, tolerance } = this.context;
    solver.substeps = substeps;
    solver.inner.tolerance.rtol = options.fast?.rtol ?? tolerance.rtol;
  }

  private countSolve(): void {
    if (this.solveError !== -1) this.solveErrors.add(this.solveError, 1);
    this.solveError = -1;
  }

  private createRough(fast: FastProblem<V>, choice: MethodChoice | undefined): FastSolver<V> {
    const { options } = this.context;
    const method = this.context.resolveMethod(choice, fast.terms);
    const table = embeddedTable(method.table);
    if (table === undefined) {
      const reason = `${options.fastError} needs a fast Runge-Kutta method with embedded weights, and ${method.name} is none.`;
      throw new InputError('fastError', `${reason} Use lasa.`);
    }
    const inner = fast.createIntegrator(withEqualSteps(options.fast, table), '.estimate');
    return new FastSolver(inner, undefined, options.fast?.maxStep);
  }
}
