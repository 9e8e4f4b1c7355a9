import {
  leafTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import { HARMLESS, ReleaseGuard } from '../release-guard.js';
import type { CollocationPasses } from './passes.js';
import { IMAGINARY, REAL } from './plan.js';
import { ALPHA, BETA, GAMMA, NODES } from './table.js';

const MAX_ITERATIONS: number = 7;
const FIXED_STEP_ITERATIONS: number = 50;
/** With fixed steps the tolerance says nothing of the method's error, so the aim is far lower. */
const FIXED_STEP_AIM: number = 2e-8;
/** Corrections below this that a new Jacobian does not shrink are noise. */
const NOISE: number = 0.01;
const JACOBIAN_AGE: number = 50;
/** A rate above this asks for a new Jacobian in the next step. */
const SLOW_RATE: number = 2e-3;
/** A residual that keeps this share of its size shows that an old Jacobian no longer fits. */
const STUCK: number = 0.7;
/** Up to this size, a Jacobian costs no more than an iteration or two. */
const CHEAP_JACOBIAN: number = 6;
/** The loop rounds step sizes, so two that differ by less than this are the same. */
const SAME_STEP: number = 1e-9;
/** Combines the three residuals into h (f − u') / GAMMA at the end of the step. */
const AT_END: Float64Array = Float64Array.of(1, ALPHA / GAMMA, -BETA / GAMMA);

/**
 * Simplified Newton iteration on the three coupled stages. In the variables W it falls apart into
 * one real and one complex system of the size of y (Hairer and Wanner, 1996, section IV.8).
 */
export class CollocationNewton<V> {
  /** The iterations of the last solve. */
  iterations: number = 0;
  /** The state of the middle stage, where J is taken: it serves all three better than y does. */
  private readonly middle: V;
  /** The three stage values of f. */
  private readonly slopes: V[];
  private readonly corrections: V[];
  /** The stage states. The outer two borrow the vectors of the corrections. */
  private readonly states: V[];
  /** With the first iteration's f at the end, and a part of its correction there. */
  private readonly release: { readonly guard: ReleaseGuard<V>; slope: V; move: V } | undefined;
  private readonly maxIterations: number;
  private readonly maxAge: number;
  private readonly chosenAim: number | undefined;
  /** A solve that ends within this many iterations keeps its Jacobian, whatever the rate. */
  private readonly freeIterations: number;
  /** Every term is J y + g(t) with a constant J, so one direct solve settles the stages. */
  private readonly linear: boolean;
  /** The step in which J was taken, or -Infinity if there is none to trust. */
  private jacobianStep: number = -Infinity;
  /** The step size of the factors, or 0 if there are none. */
  private factoredStep: number = 0;

  /** @param vectors y, then W. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly passes: CollocationPasses<V>,
    private readonly f: Derivative<V>,
    private readonly solver: LinearSolver<V>,
    private readonly vectors: readonly V[],
  ) {
    const { space, adaptive, options } = context;
    this.middle = space.create();
    this.slopes = [space.create(), space.create(), space.create()];
    this.corrections = [space.create(), space.create(), space.create()];
    this.states = [this.corrections[0], this.middle, this.corrections[2]];
    const guard = ReleaseGuard.for(context);
    this.release = guard && { guard, slope: space.create(), move: space.create() };
    this.maxIterations =
      options.nonlinear?.maxIterations ?? (adaptive ? MAX_ITERATIONS : FIXED_STEP_ITERATIONS);
    this.chosenAim = options.nonlinear?.tolerance;
    this.freeIterations = space.globalLength <= CHEAP_JACOBIAN ? 1 : 2;
    this.linear =
      solver.track === undefined &&
      leafTerms(context.terms).every(
        (term) => term.linear === 'constant' || term.role === 'forcing',
      );
    this.maxAge = this.linear ? Number.MAX_VALUE : (options.nonlinear?.jacobianAge ?? JACOBIAN_AGE);
  }

  /** A vector that is free between solves. */
  get scratch(): V {
    return this.corrections[0];
  }

  /** Whether the next step will take a new Jacobian. */
  get stale(): boolean {
    return this.context.progress.steps - this.jacobianStep >= this.maxAge;
  }

  distrust(): void {
    this.jacobianStep = -Infinity;
  }

  /** Tells a matrix-free solver where to take the products of its next solve. */
  track(t: number, h: number): void {
    this.solver.track?.(t + NODES[1] * h, this.middle, this.slopes[1], h / GAMMA);
  }

  /** Improves the guess in W until it solves the stage equations. */
  solve(t: number, h: number): StepFailure | undefined {
    const { adaptive } = this.context;
    const aim = this.aim();
    let renewed = false;
    let previous = 0;
    let lastResidual = 0;
    for (let m = 1; m <= this.maxIterations; m++) {
      this.iterations = m;
      this.evaluateStages(t, h);
      if (previous === 0) {
        renewed = this.stale;
        const failure = this.updateMatrices(t, h, renewed);
        if (failure !== undefined) return failure;
      }
      const residual = this.formResiduals(t, h, m <= 2 && !renewed && !this.release);
      // A J that is far too large hides its components from the corrections, but not from this.
      if (m === 2 && residual > Math.max(STUCK * lastResidual, aim)) break;
      if (m === 2 && this.isEndStuck(h)) break;
      lastResidual = residual;
      const size = this.correct(t, h, aim);
      if (typeof size !== 'number') return size;
      if (this.linear || this.isRoundOff(size)) return undefined;
      if (m === 1) this.keepEnd();
      // One small correction proves nothing: a J that is far too large makes them all small.
      const rate = previous === 0 ? 1 : size / previous;
      if (size * rate <= aim * (1 - rate)) {
        if (m > this.freeIterations && rate > SLOW_RATE && adaptive) this.distrust();
        return undefined;
      }
      const measured = previous !== 0;
      previous = size;
      if (!measured) continue;
      if (rate > 0.5 && renewed && size <= Math.max(aim, NOISE)) return undefined;
      if (adaptive) {
        if (rate >= 1) break;
        let left = size * rate;
        for (let k = m; k < this.maxIterations && left > aim * (1 - rate); k++) left *= rate;
        if (left > aim * (1 - rate)) break;
      } else if (rate > 0.1) {
        // There is no smaller step to retreat to, so go on with a Jacobian at the best iterate.
        if (rate >= 1) this.undoCorrection();
        this.distrust();
        previous = 0;
      }
    }
    return 'nonlinear-solver';
  }

  persist(archive: Archive<V>): void {
    this.jacobianStep = archive.number('jacobianStep', this.jacobianStep);
    this.factoredStep = archive.number('factoredStep', this.factoredStep);
    // A solver that saves nothing has no factors after a restore.
    if (archive.restoring && !this.solver.persist) this.distrust();
  }

  /** The step's true error is far below its third-order estimate, the more so as rtol shrinks. */
  private aim(): number {
    const { adaptive, tolerance } = this.context;
    const rtol = tolerance.rtol > 0 ? tolerance.rtol : 1e-6;
    const wanted = adaptive ? Math.min(0.01, 0.04 * Math.sqrt(Math.sqrt(rtol))) : FIXED_STEP_AIM;
    return this.chosenAim ?? Math.max(wanted, (4 * Number.EPSILON) / rtol);
  }

  private isRoundOff(size: number): boolean {
    const { space, weights, tolerance } = this.context;
    // The norm of y is 1 / rtol at most, so it is seldom worth taking.
    if (size * tolerance.rtol > 4 * Number.EPSILON) return false;
    return size <= 4 * Number.EPSILON * space.norm(this.middle, weights);
  }

  private evaluateStages(t: number, h: number): void {
    const { states, slopes, f } = this;
    this.passes.formStates(this.vectors, states);
    for (let i = 0; i < 3; i++) f(t + NODES[i] * h, states[i], slopes[i]);
  }

  private updateMatrices(t: number, h: number, renew: boolean): StepFailure | undefined {
    const { solver } = this;
    if (!renew && Math.abs(h / this.factoredStep - 1) <= SAME_STEP) return undefined;
    this.factoredStep = 0;
    if (renew) {
      const failure = solver.linearize(t + NODES[1] * h, this.middle, this.slopes[1], h);
      if (failure !== undefined) return failure;
      this.jacobianStep = this.context.progress.steps;
    }
    const failure =
      solver.factor(h / GAMMA, t) ?? solver.factorComplex?.(h * REAL, h * IMAGINARY, t);
    if (failure === undefined) this.factoredStep = h;
    return failure;
  }

  /** Returns the norm of the real one if it is to be `measured`, and else 0. */
  private formResiduals(t: number, h: number, measured: boolean): number {
    const { vectors, slopes, corrections, passes } = this;
    const { space, mass, weights } = this.context;
    if (mass) {
      for (let i = 0; i < 3; i++) mass.multiply(t, vectors[i + 1], corrections[i]);
      passes.formRightSides(corrections, h, slopes, corrections, 0);
    } else passes.formRightSides(corrections, h, slopes, vectors, 1);
    return measured ? space.norm(corrections[0], weights) : 0;
  }

  /** Whether the first correction left f at the end as it was, where J said that it would move. */
  private isEndStuck(h: number): boolean {
    if (!this.release) return false;
    const { guard, slope, move } = this.release;
    const { space, weights } = this.context;
    const { before, after } = guard;
    if (space.combinationNorm(3, AT_END, this.corrections, weights) <= HARMLESS) return false;
    space.combine(after, 3, AT_END, this.corrections);
    space.linearSum(before, 1, slope, -1, this.slopes[2]);
    space.linearSum(before, h / GAMMA, before, 1, after);
    return guard.error(move, this.middle) > 1;
  }

  /** Takes what `isEndStuck` needs out of the way of the next iteration. */
  private keepEnd(): void {
    if (!this.release) return;
    const { slopes, corrections, release } = this;
    const { slope, move } = release;
    release.slope = slopes[2];
    release.move = corrections[1];
    slopes[2] = slope;
    corrections[1] = move;
  }

  /** One correction of W, from the residuals. Returns its norm. */
  private correct(t: number, h: number, aim: number): number | StepFailure {
    const { vectors, corrections, solver, passes } = this;
    const { weights, work } = this.context;
    work.nonlinearIterations++;
    this.track(t, h);
    let failure = solver.solve(corrections[0], 0.3 * aim);
    this.track(t, h);
    failure ??= solver.solveComplex?.(corrections[1], corrections[2], 0.3 * aim);
    if (failure !== undefined) return failure;
    const squares = passes.correct(vectors, corrections, weights);
    return squares < Infinity ? Math.sqrt(squares) : 'non-finite';
  }

  private undoCorrection(): void {
    const { vectors, corrections } = this;
    for (let i = 0; i < 3; i++) {
      this.context.space.linearSum(vectors[i + 1], 1, vectors[i + 1], -1, corrections[i]);
    }
  }
}
