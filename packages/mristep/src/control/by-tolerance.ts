import type {
  Archive,
  Controller,
  FastToleranceControl,
  StepFailure,
  StepperContext,
  Tolerance,
} from '@gnomon-ode/core';
import type { FastProblem } from '../fast/problem.js';
import { FastSolver, type StepErrors } from '../fast/solver.js';
import { Tally } from '../fast/tally.js';
import { FastTolerance } from '../fast/tolerance.js';
import type { StageRunner } from '../stage-runner.js';
import type { Coordinator } from './coordinator.js';

/** Inside a slow step, the tolerances fall by no less than this, as an `atol` vector costs a pass. */
const LEAST_FALL: number = 0.9;

/** The fast integrator chooses its own steps: decoupled control or, with a `control`, H-Tol. */
export class ToleranceCoordinator<V> implements Coordinator<V>, StepErrors {
  private readonly solver: FastSolver<V>;
  private readonly tolerance: FastTolerance<V>;
  private readonly stepErrors: Tally;

  /**
   * @param embed Whether the slow error is estimated.
   * @param ownController The owner of `control`, if the time loop does not reset and persist it.
   */
  constructor(
    context: StepperContext<V>,
    private readonly runner: StageRunner<V>,
    fast: FastProblem<V>,
    private readonly embed: boolean,
    private readonly control: FastToleranceControl | undefined,
    private readonly ownController: Controller | undefined,
  ) {
    const { options } = context;
    this.stepErrors = new Tally(options.fastErrorAggregate ?? 'sum');
    this.solver = new FastSolver(fast.createIntegrator(options.fast, ''), control && this);
    this.tolerance = new FastTolerance(context, this.solver.inner, embed);
  }

  get tightens(): boolean {
    return this.control !== undefined;
  }

  get fastTolerance(): Readonly<Tolerance<V>> {
    return this.solver.inner.tolerance;
  }

  attempt(t: number, h: number, y: V, yNew: V, strictness: number): number | StepFailure {
    const { runner } = this;
    this.tolerance.start(y, Math.min(this.control?.factor ?? 1, 1 / strictness));
    this.stepErrors.clear();
    const failure = runner.run(this.solver, this.embed, t, h, y, yNew);
    return failure ?? (this.embed ? runner.distance(yNew, runner.embedded as V) : 0);
  }

  add(error: number, length: number): void {
    const { stepErrors, tolerance } = this;
    stepErrors.add(error, length);
    const factor = this.control?.factorAfter?.(stepErrors.value) ?? Infinity;
    if (factor < LEAST_FALL * tolerance.factor) tolerance.scale(factor);
  }

  accept(): void {
    // This is the error that the factor would give, where the tolerances were tighter than that.
    this.control?.update(this.control.factor * this.stepErrors.value);
  }

  reset(): void {
    this.solver.inner.reset();
    this.ownController?.reset();
  }

  persist(archive: Archive<V>): void {
    this.tolerance.persist(archive.section('tolerance'));
    this.solver.inner.persist?.(archive.section('inner'));
    this.ownController?.persist?.(archive.section('controller'));
  }
}
