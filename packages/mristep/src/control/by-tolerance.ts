import type {
  Archive,
  Controller,
  FastToleranceControl,
  StepFailure,
  StepperContext,
} from '@gnomon-ode/core';
import type { FastProblem } from '../fast/problem.js';
import { FastSolver } from '../fast/solver.js';
import { Tally } from '../fast/tally.js';
import type { StageRunner } from '../stage-runner.js';
import type { Coordinator } from './coordinator.js';

/** H-Tol never asks for more accuracy than doubles hold. */
const MIN_RTOL: number = 1e-14;
/**
 * The slow estimate is the difference of two fast solves, so these get at most this share of the
 * tolerance. With all of it, their noise can hold H at the fast method's limit of stability.
 */
const FAST_SHARE: number = 0.3;

/** The fast integrator chooses its own steps: decoupled control or, with a `control`, H-Tol. */
export class ToleranceCoordinator<V> implements Coordinator<V> {
  private readonly solver: FastSolver<V>;
  private readonly share: number;
  private atolShared: boolean = false;

  /**
   * @param embed Whether the slow error is estimated.
   * @param ownController The owner of `control`, if the time loop does not reset and persist it.
   */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly runner: StageRunner<V>,
    fast: FastProblem<V>,
    private readonly embed: boolean,
    private readonly control: FastToleranceControl | undefined,
    private readonly ownController: Controller | undefined,
  ) {
    const { options } = context;
    this.share = embed && options.fast?.rtol === undefined ? FAST_SHARE : 1;
    const stepErrors = control && new Tally(options.fastErrorAggregate ?? 'sum');
    this.solver = new FastSolver(fast.createIntegrator(options.fast, ''), stepErrors);
  }

  get fastRtol(): number {
    return this.solver.inner.tolerance.rtol;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { context, runner, solver, control } = this;
    // This level's own tolerance changes if it is the fast scale of another under H-Tol.
    const rtol = context.options.fast?.rtol ?? context.tolerance.rtol;
    const factor = Math.min(control?.factor ?? 1, this.share);
    solver.inner.tolerance.rtol = Math.max(rtol * factor, Math.min(rtol, MIN_RTOL));
    if (!this.atolShared) this.shareAtol();
    solver.stepErrors?.clear();
    const failure = runner.run(solver, this.embed, t, h, y, yNew);
    return failure ?? (this.embed ? runner.distance(yNew, runner.embedded as V) : 0);
  }

  accept(): void {
    const { control, solver } = this;
    // Where the share was the tighter of the two, this is the error that the factor would give.
    if (control && solver.stepErrors) control.update(control.factor * solver.stepErrors.value);
  }

  reset(): void {
    this.solver.inner.reset();
    this.ownController?.reset();
  }

  persist(archive: Archive<V>): void {
    this.solver.inner.persist?.(archive.section('inner'));
    this.ownController?.persist?.(archive.section('controller'));
  }

  /** Not before the first attempt, as an outer level sets this one's tolerance after building it. */
  private shareAtol(): void {
    const { space, options, tolerance } = this.context;
    const { share, solver } = this;
    const { atol } = tolerance;
    this.atolShared = true;
    if (options.fast?.atol !== undefined) return;
    if (typeof atol === 'number') solver.inner.tolerance.atol = share * atol;
    else if (share === 1) solver.inner.tolerance.atol = atol;
    else space.linearSum((solver.inner.tolerance.atol = space.create()), share, atol, 0, atol);
  }
}
