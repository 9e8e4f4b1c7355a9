import {
  leafTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import { isMatrixFree } from '@gnomon-ode/core/internal';
import {
  ConvergenceTest,
  isRoundOff,
  iterationLimits,
  JacobianCheck,
  type CorrectedEquation,
} from '@gnomon-ode/nonlinsol/internal';
import type { CollocationPasses } from './passes.js';
import { IMAGINARY, REAL } from './plan.js';
import { ALPHA, BETA, GAMMA, NODES } from './table.js';

const MAX_ITERATIONS: number = 7;
/** With fixed steps the tolerance says nothing of the method's error, so the aim is far lower. */
const FIXED_STEP_AIM: number = 2e-8;
/** Corrections below this that a new Jacobian does not shrink are noise. */
const NOISE: number = 0.3;
const JACOBIAN_AGE: number = 50;
/** A rate above this asks for a new Jacobian in the next step. */
const SLOW_RATE: number = 2e-3;
/** Up to this size, a Jacobian costs no more than an iteration or two. */
const CHEAP_JACOBIAN: number = 6;
/** The loop rounds step sizes, so two that differ by less than this are the same. */
const SAME_STEP: number = 1e-9;
/** Combines the three residuals into h (f − u') / GAMMA at the end of the step. */
const AT_END: Float64Array = Float64Array.of(1, ALPHA / GAMMA, -BETA / GAMMA);
const ONES: Float64Array = Float64Array.of(1, 1, 1);

/**
 * Simplified Newton iteration on the three coupled stages. In the variables W it falls apart into
 * one real and one complex system of the size of y (Hairer and Wanner, 1996, section IV.8).
 */
export class CollocationNewton<V> implements CorrectedEquation<V> {
  /** The end of the step, where the Jacobian is checked, and the γ of the real system. */
  time: number = 0;
  gamma: number = 0;
  /** The state of the middle stage, where J is taken: it serves all three better than y does. */
  private readonly middle: V;
  /** The three stage values of f. */
  private readonly slopes: V[];
  private readonly corrections: V[];
  /** The stage states. The outer two borrow the vectors of the corrections. */
  private readonly states: V[];
  readonly check: JacobianCheck<V>;
  private readonly test: ConvergenceTest;
  /** The residual at the end of the step. */
  private readonly atEnd: V;
  private readonly maxAge: number;
  private readonly chosenAim: number | undefined;
  /** A solve that ends within this many iterations keeps its Jacobian, whatever the rate. */
  private readonly freeIterations: number;
  /** Every term is J y + g(t) with a constant J. */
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
    this.atEnd = space.create();
    this.check = new JacobianCheck(context, f, this, GAMMA);
    const { maxIterations } = iterationLimits(context, MAX_ITERATIONS);
    this.test = new ConvergenceTest(this.check, maxIterations, adaptive);
    this.chosenAim = options.nonlinear?.tolerance;
    this.freeIterations = space.globalLength <= CHEAP_JACOBIAN ? 1 : 2;
    this.linear = leafTerms(context.terms).every(
      (term) => term.linear === 'constant' || term.role === 'forcing',
    );
    this.maxAge = this.linear ? Number.MAX_VALUE : (options.nonlinear?.jacobianAge ?? JACOBIAN_AGE);
  }

  /** A vector that is free between solves. */
  get scratch(): V {
    return this.corrections[0];
  }

  /** The iterations of the last solve. */
  get iterations(): number {
    return this.test.iterations;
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
    const { test } = this;
    const aim = this.aim();
    let fresh = false;
    this.time = t + h;
    this.gamma = h / GAMMA;
    test.begin(aim, Math.max(aim, NOISE));
    for (;;) {
      this.evaluateStages(t, h);
      if (test.starting) {
        fresh = this.stale;
        const failure = this.updateMatrices(t, h, fresh);
        if (failure !== undefined) return failure;
      }
      this.formResiduals(t, h);
      const size = this.correct(t, h, aim);
      if (typeof size !== 'number') return size;
      if (this.linear && !isMatrixFree(this.solver)) return undefined;

      const verdict = test.judge(size, 1, fresh);
      if (verdict === 'converged') {
        const slow = test.iterations > this.freeIterations && test.rate > SLOW_RATE;
        if (slow && this.context.adaptive) this.distrust();
        return undefined;
      }
      if (verdict === 'failed') return 'nonlinear-solver';
      if (verdict === 'retract') this.undoCorrection();
      if (verdict !== 'continue') this.distrust();
    }
  }

  recall(iterate: V, correction: V): V {
    const { vectors, corrections } = this;
    const { space } = this.context;
    // The last row of T is (1, 1, 0).
    space.linearSum(correction, 1, corrections[0], 1, corrections[1]);
    space.combine(iterate, 3, ONES, vectors);
    space.linearSum(iterate, 1, iterate, -1, correction);
    return this.slopes[2];
  }

  solveAgain(v: V, tolerance: number): StepFailure | undefined {
    this.track(this.time - GAMMA * this.gamma, GAMMA * this.gamma);
    return this.solver.solve(v, tolerance);
  }

  persist(archive: Archive<V>): void {
    this.jacobianStep = archive.number('jacobianStep', this.jacobianStep);
    this.factoredStep = archive.number('factoredStep', this.factoredStep);
    this.check.persist(archive.section('check'));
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

  private formResiduals(t: number, h: number): void {
    const { vectors, slopes, corrections, passes, check, atEnd } = this;
    const { space, mass } = this.context;
    if (mass) {
      for (let i = 0; i < 3; i++) mass.multiply(t, vectors[i + 1], corrections[i]);
      passes.formRightSides(corrections, h, slopes, corrections, 0);
    } else passes.formRightSides(corrections, h, slopes, vectors, 1);
    if (this.linear) return;
    check.watch(atEnd, space.combineWithNorm(atEnd, 3, AT_END, AT_END, corrections, check.weights));
  }

  /** One correction of W, from the residuals. Returns its norm, or 0 if it is lost in rounding. */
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
    if (!(squares < Infinity)) return 'non-finite';
    const size = Math.sqrt(squares);
    return isRoundOff(this.context, size, this.middle) ? 0 : size;
  }

  private undoCorrection(): void {
    const { vectors, corrections } = this;
    for (let i = 0; i < 3; i++) {
      this.context.space.linearSum(vectors[i + 1], 1, vectors[i + 1], -1, corrections[i]);
    }
  }
}
