import type { Archive, FastToleranceControl, StepFailure, StepperContext } from '@gnomon-ode/core';
import type { FastProblem } from '../fast/problem.js';
import { FastSolver } from '../fast/solver.js';
import { Tally } from '../fast/tally.js';
import type { StageRunner } from '../stage-runner.js';
import type { Coordinator } from './coordinator.js';

/** H-Tol never asks for more accuracy than doubles hold. */
const MIN_RTOL: number = 1e-14;

/** The fast integrator chooses its own steps: decoupled control or, with a `control`, H-Tol. */
export class ToleranceCoordinator<V> implements Coordinator<V> {
  private readonly solver: FastSolver<V>;

  /** @param embed Whether the slow error is estimated. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly runner: StageRunner<V>,
    fast: FastProblem<V>,
    private readonly embed: boolean,
    private readonly control: FastToleranceControl | undefined,
  ) {
    const { options } = context;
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
    solver.inner.tolerance.rtol = control
      ? Math.max(rtol * control.factor, Math.min(rtol, MIN_RTOL))
      : rtol;
    solver.stepErrors?.clear();
    const failure = runner.run(solver, this.embed, t, h, y, yNew);
    return failure ?? (this.embed ? runner.distance(yNew, runner.embedded as V) : 0);
  }

  accept(): void {
    const { control, solver } = this;
    if (control && solver.stepErrors) control.update(control.factor * solver.stepErrors.value);
  }

  reset(): void {
    this.solver.inner.reset();
  }

  persist(archive: Archive<V>): void {
    this.solver.inner.persist?.(archive.section('inner'));
  }
}
