import type {
  Archive,
  NonlinearSolver,
  NonlinearSolverContext,
  StepFailure,
} from '@gnomon-ode/core';
import { Convergence, remainingError } from './convergence.js';
import { Correction } from './correction.js';
import { IterationMatrix } from './iteration-matrix.js';
import { StuckResidual } from './stuck-residual.js';

const MAX_ITERATIONS: number = 4;
/** A rate above this, with an old Jacobian, asks for a new one at the next stage. */
const SLOW_RATE: number = 0.2;
/** The remembered rate falls by no more than this in one iteration. */
const RATE_MEMORY: number = 0.1;
/** It grows by this whenever it is used and not measured, so that it is measured again in time. */
const RATE_AGEING: number = 1.15;
/** The rate expected of a new Jacobian. */
const FRESH_RATE: number = 0.1;
/** A rate says nothing of a γ that is this many times the one it was seen with. */
const RATE_REACH: number = 2;
/** A residual that keeps this share of its size shows that an old Jacobian no longer fits. */
const STUCK: number = 0.7;
/** A residual of up to this many times the aim does little harm, even if it is left as it is. */
const HARMLESS: number = 30;
/** A correction this many times smaller than its residual relies on J being large. */
const DAMPED: number = 3;
const MIN_RATE: number = 1e-3;
/** The share of the nonlinear tolerance that an iterative linear solve aims at. */
const LINEAR_SHARE: number = 0.2;
/** The same for linear terms, where no later iteration mends it. */
const FINAL_SHARE: number = 0.05;

/** Modified Newton iteration, which keeps J and its factors for as long as they converge well. */
class NewtonSolver<V> implements NonlinearSolver<V> {
  private readonly matrix: IterationMatrix<V>;
  private readonly convergence: Convergence<V>;
  private readonly fz: V;
  private readonly correction: Correction<V>;
  /** The first guess. After a matrix-free solve, the solution, at which `damp` takes products. */
  private readonly kept: V;
  private stuck: StuckResidual<V> | undefined = undefined;
  /** How quickly corrections shrank when last seen; 1 if that is not known. */
  private rate: number = 1;
  private rateGamma: number = 0;
  /** The last iteration left z worse than its guess. */
  private diverged: boolean = false;
  private lastTime: number = 0;
  private lastGamma: number = 0;
  /** `fz` is f at `kept`. */
  private settled: boolean = false;

  constructor(private readonly context: NonlinearSolverContext<V>) {
    const { space } = context;
    this.matrix = new IterationMatrix(context);
    this.convergence = new Convergence(context, MAX_ITERATIONS);
    this.fz = space.create();
    this.correction = new Correction(context);
    this.kept = space.create();
  }

  solve(t: number, gamma: number, base: V, z: V, slack: number): StepFailure | undefined {
    const { matrix, kept } = this;
    const { space } = this.context;
    space.copy(kept, z);
    let failure = this.iterate(t, gamma, base, z, slack);
    if (failure !== undefined && !matrix.renewed) {
      if (this.diverged) space.copy(z, kept);
      matrix.distrust();
      failure = this.iterate(t, gamma, base, z, slack);
    }
    if (failure !== undefined) matrix.distrust();
    this.lastTime = t;
    this.lastGamma = gamma;
    this.settled = false;
    if (matrix.solver.track) space.copy(kept, z);
    return failure;
  }

  damp(v: V): void {
    const { matrix, correction, lastTime } = this;
    const { space, mass, weights, f } = this.context;
    if (matrix.gamma === 0) return;
    const size = matrix.solver.track ? space.norm(v, weights) : 0;
    if (matrix.solver.track) {
      if (!this.settled) f(lastTime, this.kept, this.fz);
      this.settled = true;
      matrix.solver.track(lastTime, this.kept, this.fz, this.lastGamma);
    }
    const damped = correction.vector;
    if (mass) mass.multiply(lastTime, v, damped);
    else space.copy(damped, v);
    const failure = matrix.solver.solve(damped, 1e-3 * size);
    // A solve that falls short still damps, but one that broke down may have left anything.
    if (failure === undefined || space.norm(damped, weights) <= size) space.copy(v, damped);
  }

  reset(): void {
    this.matrix.distrust();
  }

  persist(archive: Archive<V>): void {
    this.rate = archive.number('rate', this.rate);
    this.rateGamma = archive.number('rateGamma', this.rateGamma);
    this.lastTime = archive.number('lastTime', this.lastTime);
    this.lastGamma = archive.number('lastGamma', this.lastGamma);
    this.matrix.persist(archive.section('matrix'));
    if (!this.matrix.solver.track) return;
    this.settled = archive.flag('settled', this.settled);
    archive.vector('kept', this.kept);
    archive.vector('fz', this.fz);
  }

  private iterate(t: number, gamma: number, base: V, z: V, slack: number): StepFailure | undefined {
    const { matrix, convergence, fz } = this;
    const { f, adaptive } = this.context;
    const aim = slack * convergence.aim;
    this.diverged = true;
    let previous = 0;
    let lastResidual = 0;
    let suspect = false;
    let unproven = false;
    for (let m = 0; m < convergence.maxIterations; m++) {
      f(t, z, fz);
      if (previous === 0) {
        const failure = matrix.update(t, gamma, z, fz);
        if (failure !== undefined) return failure;
        if (matrix.refactored) this.carryRateOver(gamma);
      }
      const residual = this.correction.formResidual(t, gamma, base, z, fz);
      // A J that is far too large hides its components from the corrections, but not from this.
      if (m === 0) suspect = this.watch(residual, aim);
      else if (m === 1 && !matrix.renewed) {
        if (residual > Math.max(STUCK * lastResidual, aim)) break;
        if (suspect && this.isPartlyStuck(residual, aim)) break;
        // The proof was all that was lacking. Only a direct solve repays itself in smoother steps.
        if (unproven && matrix.solver.track) return undefined;
      }
      lastResidual = residual;
      const size = this.correct(t, gamma, z, aim);
      if (typeof size !== 'number') return size;
      if (matrix.linear || size === 0) return undefined;

      if (previous === 0) {
        if (this.convergedAtOnce(size, gamma, aim)) {
          unproven = suspect && m === 0 && residual > DAMPED * size;
          if (!unproven) return undefined;
        }
        if (convergence.isRoundOff(size, z)) return undefined;
        previous = size;
        continue;
      }
      const rate = size / previous;
      previous = size;
      this.rate = Math.min(1, Math.max(RATE_MEMORY * this.rate, rate, MIN_RATE));
      this.rateGamma = gamma;
      if (remainingError(size, Math.max(rate, this.rate / 3)) <= aim) {
        if (rate > SLOW_RATE && !matrix.renewed) matrix.distrust();
        return undefined;
      }
      // With a new Jacobian, corrections that are small and no longer shrink are noise.
      const stalled =
        rate > SLOW_RATE && size <= slack * convergence.acceptable * (adaptive ? 0.1 : 1);
      if ((stalled && matrix.renewed) || convergence.isRoundOff(size, z)) return undefined;

      if (adaptive || (!matrix.renewed && rate >= 1)) {
        const left = convergence.maxIterations - 1 - m;
        if (remainingError(size * rate ** left, rate) <= aim) continue;
        this.diverged = rate >= 1;
        break;
      }
      // There is no smaller step to retreat to, so go on as full Newton.
      if (rate > SLOW_RATE / 3) {
        if (rate >= 1) this.correction.undo(z);
        matrix.distrust();
        previous = 0;
      }
    }
    return 'nonlinear-solver';
  }

  /** Whether a first residual is too large to leave to an old Jacobian unseen. If so, it is kept. */
  private watch(residual: number, aim: number): boolean {
    const { matrix } = this;
    if (residual <= HARMLESS * aim || matrix.renewed || matrix.linear) return false;
    if (matrix.exact || this.convergence.maxIterations < 2) return false;
    this.stuck ??= new StuckResidual(this.context);
    this.context.space.copy(this.stuck.before, this.correction.vector);
    return true;
  }

  private isPartlyStuck(residual: number, aim: number): boolean {
    const limit = HARMLESS * aim;
    return residual > limit && (this.stuck?.measure(this.correction.vector) ?? 0) > limit;
  }

  /** What is known of the rate with new factors. It grows with γ at most in proportion. */
  private carryRateOver(gamma: number): void {
    const growth = gamma / this.rateGamma;
    if (this.context.mass?.constant === false) this.rate = 1;
    else if (this.matrix.renewed) {
      this.rate = FRESH_RATE;
      this.rateGamma = gamma;
    } else this.rate = growth < RATE_REACH ? Math.min(1, this.rate * Math.max(1, growth)) : 1;
  }

  /** A lone correction is trusted only with a new Jacobian, or a rate seen lately. */
  private convergedAtOnce(size: number, gamma: number, aim: number): boolean {
    const { matrix } = this;
    if (matrix.renewed && size <= aim) return true;
    const mismatch = Math.abs((gamma - matrix.gamma) / (gamma + matrix.gamma));
    if (!(remainingError(size, Math.max(this.rate, mismatch)) <= aim)) return false;
    this.rate = Math.min(1, this.rate * RATE_AGEING);
    return true;
  }

  /** One Newton correction of `z`. Returns its norm. */
  private correct(t: number, gamma: number, z: V, aim: number): number | StepFailure {
    const { matrix, correction, fz } = this;
    const { solver } = matrix;
    this.context.work.nonlinearIterations++;
    solver.track?.(t, z, fz, gamma);
    const share = matrix.linear ? FINAL_SHARE : LINEAR_SHARE;
    const failure = solver.solve(correction.vector, share * aim);
    if (failure !== undefined) return failure;
    // Between the right scale for stiff components, and that for the others.
    const scale = solver.track || matrix.linear ? 1 : 2 / (1 + gamma / matrix.gamma);
    const size = correction.apply(z, scale);
    return size < Infinity ? size : 'non-finite';
  }
}

/** Modified Newton iteration, on the linear solver that the options name. */
export function newtonSolver<V>(context: NonlinearSolverContext<V>): NonlinearSolver<V> {
  return new NewtonSolver(context);
}
