import {
  leafTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import type { RadauPlan } from './plan.js';
import { ALPHA, BETA, GAMMA, NODES, T_INVERSE } from './table.js';

const MAX_ITERATIONS: number = 7;
const FIXED_STEP_ITERATIONS: number = 50;
/** With fixed steps the tolerance says nothing of the method's error, so the aim is far lower. */
const FIXED_STEP_AIM: number = 2e-8;
/** Corrections below this that a new Jacobian does not shrink are noise. */
const NOISE: number = 0.01;
const JACOBIAN_AGE: number = 50;
/** A rate above this, over more than two iterations, asks for a new Jacobian in the next step. */
const SLOW_RATE: number = 1e-3;
/** The loop rounds step sizes, so two that differ by less than this are the same. */
const SAME_STEP: number = 1e-9;
/** 1 / (ALPHA + i BETA). */
const REAL: number = ALPHA / (ALPHA * ALPHA + BETA * BETA);
const IMAGINARY: number = -BETA / (ALPHA * ALPHA + BETA * BETA);

/**
 * Simplified Newton iteration on the three coupled stages. In the variables W it falls apart into
 * one real and one complex system of the size of y (Hairer and Wanner, 1996, section IV.8).
 */
export class CollocationNewton<V> {
  /** The iterations of the last solve. */
  iterations: number = 0;
  /** The state of the middle stage, where J is taken: it serves all three better than y does. */
  private readonly middle: V;
  /** The three stage values of f, and a place for M W. */
  private readonly slopes: V[];
  private readonly corrections: V[];
  private readonly pair: V[];
  /** The weights of `slopes` in each right side. */
  private readonly rows: Float64Array[];
  private readonly both: Float64Array = Float64Array.of(1, 1);
  private readonly second: Float64Array = Float64Array.of(0, 1);
  private readonly maxIterations: number;
  private readonly maxAge: number;
  /** Every term is J y + g(t) with a constant J, so one direct solve settles the stages. */
  private readonly linear: boolean;
  /** The step in which J was taken, or -Infinity if there is none to trust. */
  private jacobianStep: number = -Infinity;
  /** The step size of the factors, or 0 if there are none. */
  private factoredStep: number = 0;

  /** @param vectors y, then W. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly plan: RadauPlan,
    private readonly f: Derivative<V>,
    private readonly solver: LinearSolver<V>,
    private readonly vectors: readonly V[],
  ) {
    const { space, adaptive, options } = context;
    this.middle = space.create();
    this.slopes = [space.create(), space.create(), space.create(), this.middle];
    this.corrections = [space.create(), space.create(), space.create()];
    this.pair = [this.middle, this.middle];
    this.rows = NODES.map(() => Float64Array.of(0, 0, 0, -1));
    this.maxIterations =
      options.nonlinear?.maxIterations ?? (adaptive ? MAX_ITERATIONS : FIXED_STEP_ITERATIONS);
    this.linear =
      solver.track === undefined &&
      leafTerms(context.terms).every((term) => term.linear === 'constant' || term.role === 'forcing');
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
    this.scaleRows(h);
    let renewed = false;
    let previous = 0;
    for (let m = 1; m <= this.maxIterations; m++) {
      this.iterations = m;
      this.evaluateStages(t, h);
      if (previous === 0) {
        renewed = this.stale;
        const failure = this.updateMatrices(t, h, renewed);
        if (failure !== undefined) return failure;
      }
      const size = this.correct(t, h, aim);
      if (typeof size !== 'number') return size;
      if (this.linear || this.isRoundOff(size)) return undefined;
      // One small correction proves nothing: a J that is far too large makes them all small.
      const rate = previous === 0 ? 1 : size / previous;
      if (size * rate <= aim * (1 - rate)) {
        if (m > 2 && rate > SLOW_RATE && adaptive) this.distrust();
        return undefined;
      }
      const measured = previous !== 0;
      previous = size;
      if (!measured) continue;
      if (rate > 0.5 && renewed && size <= Math.max(aim, NOISE)) return undefined;
      if (adaptive) {
        if (size * rate ** (this.maxIterations - m + 1) > aim * (1 - rate)) break;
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
    const { options, adaptive, tolerance } = this.context;
    const rtol = tolerance.rtol > 0 ? tolerance.rtol : 1e-6;
    const wanted = adaptive ? Math.min(0.03, 0.1 * Math.sqrt(Math.sqrt(rtol))) : FIXED_STEP_AIM;
    return options.nonlinear?.tolerance ?? Math.max(wanted, (4 * Number.EPSILON) / rtol);
  }

  private isRoundOff(size: number): boolean {
    const { space, weights, tolerance } = this.context;
    // The norm of y is 1 / rtol at most, so it is seldom worth taking.
    if (size * tolerance.rtol > 4 * Number.EPSILON) return false;
    return size <= 4 * Number.EPSILON * space.norm(this.middle, weights);
  }

  private scaleRows(h: number): void {
    const { rows } = this;
    for (let j = 0; j < 3; j++) {
      rows[0][j] = (h / GAMMA) * T_INVERSE[0][j];
      rows[1][j] = h * (REAL * T_INVERSE[1][j] - IMAGINARY * T_INVERSE[2][j]);
      rows[2][j] = h * (IMAGINARY * T_INVERSE[1][j] + REAL * T_INVERSE[2][j]);
    }
  }

  private evaluateStages(t: number, h: number): void {
    const { space } = this.context;
    for (let i = 0; i < 3; i++) {
      const state = i === 1 ? this.middle : this.scratch;
      space.combine(state, 4, this.plan.states[i], this.vectors);
      this.f(t + NODES[i] * h, state, this.slopes[i]);
    }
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

  /** One correction of W. Returns its norm. */
  private correct(t: number, h: number, aim: number): number | StepFailure {
    const { vectors, slopes, corrections, solver, pair } = this;
    const { space, mass, weights, work } = this.context;
    work.nonlinearIterations++;
    for (let i = 0; i < 3; i++) {
      slopes[3] = mass ? corrections[i] : vectors[i + 1];
      mass?.multiply(t, vectors[i + 1], corrections[i]);
      space.combine(corrections[i], 4, this.rows[i], slopes);
    }
    this.track(t, h);
    let failure = solver.solve(corrections[0], 0.3 * aim);
    this.track(t, h);
    failure ??= solver.solveComplex?.(corrections[1], corrections[2], 0.3 * aim);
    if (failure !== undefined) return failure;

    let squares = 0;
    for (let i = 0; i < 3; i++) {
      pair[0] = vectors[i + 1];
      pair[1] = corrections[i];
      const norm = space.combineWithNorm(pair[0], 2, this.both, this.second, pair, weights);
      squares += norm * norm;
    }
    return squares < Infinity ? Math.sqrt(squares / 3) : 'non-finite';
  }

  private undoCorrection(): void {
    const { vectors, corrections } = this;
    for (let i = 0; i < 3; i++) {
      this.context.space.linearSum(vectors[i + 1], 1, vectors[i + 1], -1, corrections[i]);
    }
  }
}
