import {
  isStiffTerm,
  type Archive,
  type FastSubstepControl,
  type MultirateAttempt,
  type StepFailure,
  type StepperContext,
  type Tolerance,
} from '@gnomon-ode/core';
import { equalStepSolvers, type EqualStepSolvers } from '../fast/equal-steps.js';
import { EXPLICIT_METHOD, IMPLICIT_METHOD, type FastProblem } from '../fast/problem.js';
import type { FastSolver, FastSolves } from '../fast/solver.js';
import { Tally } from '../fast/tally.js';
import type { Leg } from '../plan.js';
import type { StageRunner } from '../stage-runner.js';
import type { Coordinator } from './coordinator.js';

/** The default fast method turns implicit once stability alone calls for this many fast steps. */
const STIFF_SUBSTEPS: number = 300;
const STIFF_SHARE: number = 0.5;

/** H-M control (Fish and Reynolds, 2023): M equal fast steps, and an error estimate for each scale. */
export class SubstepCoordinator<V> implements Coordinator<V>, FastSolves<V> {
  private solvers: EqualStepSolvers<V>;
  /** The default fast method has given way to an implicit one. */
  private stiffened: boolean = false;
  private readonly mayStiffen: boolean;
  /** The whole step by `rough`, for FS. */
  private readonly roughSolution: V | undefined;
  private readonly solveErrors: Tally;
  /** The error of the present fast solve so far, or -1 if it is already counted. */
  private solveError: number = -1;
  private readonly outcome: MultirateAttempt;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly runner: StageRunner<V>,
    private readonly fast: FastProblem<V>,
    slowOrder: number,
    private readonly control: FastSubstepControl,
  ) {
    const { fast: given, fastError, fastErrorAggregate = 'mean' } = context.options;
    const { terms } = fast;
    const unsplit = terms.length === 2 && given?.method === undefined;
    this.mayStiffen = fast.undeclared;
    const choice = unsplit && isStiffTerm(terms[0]) ? IMPLICIT_METHOD : given?.method;
    this.solvers = equalStepSolvers(context, fast, this.mayStiffen ? EXPLICIT_METHOD : choice);
    this.roughSolution = fastError === 'fs' ? context.space.create() : undefined;
    this.solveErrors = new Tally(fastErrorAggregate);
    this.outcome = {
      h: 0,
      maxRatio: Infinity,
      safety: context.options.stepControl?.safety,
      slowError: 0,
      fastError: 0,
      slowOrder,
      fastOrder: 0,
      accepted: false,
    };
  }

  get fastTolerance(): Readonly<Tolerance<V>> {
    return this.solvers.solver.inner.tolerance;
  }

  get state(): V {
    return this.solvers.solver.state;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { context, runner, roughSolution, outcome } = this;
    const { solver, rough, errorOrder } = this.solvers;
    outcome.fastOrder = errorOrder;
    outcome.h = Math.abs(h);
    const substeps = this.control.substeps(outcome.h, context.progress.retryAfter !== undefined);
    this.prepare(solver, substeps);
    if (rough) this.prepare(rough, substeps);
    this.solveErrors.clear();
    this.solveError = -1;
    // The rough step goes first, so that the values of the true one are left for output.
    const failure =
      (rough && roughSolution && runner.run(rough, false, t, h, y, roughSolution)) ??
      runner.run(roughSolution ? solver : this, true, t, h, y, yNew);
    if (failure) return failure;
    const lastSolveError = this.solveError;
    this.countSolve();
    outcome.slowError = runner.distance(yNew, runner.embedded as V);
    outcome.fastError = roughSolution
      ? runner.distance(yNew, roughSolution)
      : this.solveErrors.value;
    // The last solve's error goes straight into the solution, and a mean must not hide it.
    if (lastSolveError > 1) outcome.fastError = Math.max(outcome.fastError, lastSolveError);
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
    const { solver, rough } = this.solvers;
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

  raiseSlowError(error: number): number {
    const { outcome } = this;
    outcome.slowError = Math.max(outcome.slowError, error);
    return outcome.slowError + outcome.fastError;
  }

  proposeRatio(accepted: boolean): number {
    const { outcome } = this;
    outcome.accepted = accepted;
    const { maxStep = Infinity, stepControl } = this.context.options;
    outcome.maxRatio = Math.min(maxStep / outcome.h, stepControl?.maxGrowth ?? Infinity);
    const ratio = this.control.update(outcome);
    if (accepted && this.isHeldByStability()) {
      this.stiffen();
      this.context.controller.reset();
    }
    return ratio;
  }

  reset(): void {
    this.solvers.solver.inner.reset();
    this.solvers.rough?.inner.reset();
  }

  persist(archive: Archive<V>): void {
    if (archive.flag('stiffened', this.stiffened) && !this.stiffened) this.stiffen();
    this.solvers.solver.inner.persist?.(archive.section('inner'));
    this.solvers.rough?.inner.persist?.(archive.section('rough'));
  }

  private prepare(solver: FastSolver<V>, substeps: number): void {
    const { options, tolerance } = this.context;
    solver.substeps = substeps;
    // This level's own tolerances change if it is the fast scale of another under H-Tol.
    solver.inner.tolerance.rtol = options.fast?.rtol ?? tolerance.rtol;
    if (options.fast?.atol === undefined) solver.inner.tolerance.atol = tolerance.atol;
  }

  private countSolve(): void {
    if (this.solveError !== -1) this.solveErrors.add(this.solveError, 1);
    this.solveError = -1;
  }

  private isHeldByStability(): boolean {
    const { inner, substeps } = this.solvers.solver;
    if (!this.mayStiffen || this.stiffened || substeps < STIFF_SUBSTEPS) return false;
    return (inner.stepper.stiffness?.() ?? 0) > STIFF_SHARE;
  }

  private stiffen(): void {
    this.solvers = equalStepSolvers(this.context, this.fast, IMPLICIT_METHOD);
    this.stiffened = true;
  }
}
