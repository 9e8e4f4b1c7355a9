import type { Interpolant, StepperContext } from '@gnomon-ode/core';
import type { Coordinator } from '../control/coordinator.js';
import { EXPLICIT_METHOD, IMPLICIT_METHOD, type FastProblem } from '../fast/problem.js';
import type { StageRunner } from '../stage-runner.js';
import type { ImplicitShare } from './implicit-share.js';
import type { SlowPolynomial } from './slow-polynomial.js';
import { Trajectory } from './trajectory.js';

/**
 * Output inside a slow step. The stages' own fast solves are accurate only at the end of the step,
 * so the fast term is integrated once more, forced by a polynomial that follows the slow terms
 * throughout. An integrator of its own does that, and later steps are untouched.
 */
export class MultirateInterpolant<V> implements Interpolant<V> {
  /** By the method that the options give or, failing that, an explicit and an implicit one. */
  private readonly forced: Trajectory<V>[] = [];
  /** All terms at a single rate, for a step in which the polynomial leads the fast term astray. */
  private whole: Trajectory<V> | undefined = undefined;
  /** `undefined` if both failed. */
  private trajectory: Trajectory<V> | undefined = undefined;
  /** What the trajectory lacks to end on the new solution. It is spread over the step. */
  private readonly gap: V;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly coordinator: Coordinator<V>,
    private readonly runner: StageRunner<V>,
    private readonly fast: FastProblem<V>,
    private readonly slow: SlowPolynomial<V>,
    private readonly implicit: ImplicitShare<V> | undefined,
  ) {
    this.gap = context.space.create();
  }

  get degree(): number {
    return Math.max(this.trajectory?.degree ?? 1, this.implicit ? 3 : 1);
  }

  prepare(t: number, h: number, y: V, yNew: V): void {
    const { fast } = this;
    this.slow.write(fast.forcing, t, h, yNew);
    fast.clock?.set(t, t + h, t, t + h);
    this.trajectory =
      this.trace(this.multirate(), t, h, y) ?? this.trace(this.singleRate(), t, h, y);
    if (this.trajectory === undefined) return;
    this.context.space.linearSum(this.gap, 1, yNew, -1, this.trajectory.inner.y);
    if (this.trajectory !== this.whole) this.implicit?.measureDefects(t, h, this.follow);
  }

  evaluate(theta: number, out: V): void {
    this.follow(theta, out);
    if (this.trajectory !== this.whole) this.implicit?.correct(theta, out);
  }

  breakpoints(): ArrayLike<number> {
    return this.trajectory?.breakpoints ?? [];
  }

  private readonly follow = (theta: number, out: V): void => {
    const { space } = this.context;
    if (this.trajectory === undefined) return space.fill(out, NaN);
    this.trajectory.evaluate(theta, out);
    space.linearSum(out, 1, out, theta, this.gap);
  };

  private trace(trajectory: Trajectory<V>, t: number, h: number, y: V): Trajectory<V> | undefined {
    Object.assign(trajectory.inner.tolerance, this.coordinator.fastTolerance);
    return trajectory.trace(t, h, y) ? trajectory : undefined;
  }

  /** `auto` remembers its last choice, so its output would depend on the steps looked into before. */
  private multirate(): Trajectory<V> {
    const { fast, forced } = this;
    const { space, options } = this.context;
    const index = fast.undeclared && this.runner.fastWasImplicit ? 1 : 0;
    if (forced[index]) return forced[index];
    const method = fast.undeclared
      ? [EXPLICIT_METHOD, IMPLICIT_METHOD][index]
      : options.fast?.method;
    const inner = fast.createIntegrator({ ...options.fast, method }, '.output');
    return (forced[index] = new Trajectory(space, inner));
  }

  private singleRate(): Trajectory<V> {
    const { context } = this;
    return (this.whole ??= new Trajectory(
      context.space,
      context.createInner(context.terms, { method: 'auto' }, { name: 'output' }),
    ));
  }
}
