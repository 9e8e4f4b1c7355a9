import type { Archive, Derivative, RunContext } from '@gnomon-ode/core';
import { JacobianProbe, type CorrectedEquation } from './jacobian-probe.js';
import { ResidualWeights } from './residual-weights.js';

export type { CorrectedEquation };

/** The error, in tolerances, that unexplained residuals may add up to between two probes. */
const CREDIT: number = 10;
/** An unexplained residual below this shows that no mode is stuck. */
const NEGLIGIBLE: number = 0.3;
/** The share of a correction by which its effect on the residual may be extrapolated. */
const SECANT_REACH: number = 1 / 3;
/** A longer correction, in tolerances, may have crossed a kink of f, and is not extrapolated. */
const LINEAR_RANGE: number = 300;

/**
 * Guards against a Jacobian that is far too large, as it is when stiffness has ended. Such a
 * Jacobian makes corrections and error estimates small, whatever the true error is. That error is
 * at most about the part of the residual that the iteration has not been seen to remove. Those parts
 * are added up, and when their sum could matter, the Jacobian is probed. If it fails the probe, the
 * residual itself must be small.
 */
export class JacobianCheck<V> {
  /** The sum of the unexplained residuals since the Jacobian was last found sound. */
  private debt: number = 0;
  /** The ratio of the last two residuals, or 0 if they were too small to matter. */
  rate: number = 0;
  /**
   * The residual of a stuck mode is lost in rounding, as that of a conserved quantity is at huge
   * steps. No iteration can correct that mode, so the next guess must not extrapolate it.
   */
  blind: boolean = false;
  /** The last probe found a stuck mode. */
  private suspect: boolean = false;
  /** The norm of the last residual. */
  private norm: number = 0;
  /** The last residuals of this solve, weighted and newest first. `kept` of them are valid. */
  private readonly residuals: V[] = [];
  private kept: number = 0;
  private probe: JacobianProbe<V> | undefined = undefined;
  private readonly credit: number;
  private readonly scaled: ResidualWeights<V> | undefined;

  /** @param gain The error that a unit of residual leaves in the step, if it is not removed. */
  constructor(
    private readonly context: RunContext<V>,
    private readonly f: Derivative<V>,
    private readonly equation: CorrectedEquation<V>,
    gain: number = 1,
  ) {
    this.credit = CREDIT / gain;
    this.scaled = context.mass && new ResidualWeights(context);
  }

  /** The weights in which residuals are measured. */
  get weights(): V {
    return this.scaled?.at(this.equation.time) ?? this.context.weights;
  }

  /** Starts a solve. */
  begin(): void {
    this.kept = 0;
  }

  /** Sees a residual and its norm in `weights`, before a linear solve turns it into a correction. */
  watch(residual: V, norm: number): void {
    const { residuals } = this;
    const { space } = this.context;
    this.rate = this.kept > 0 && this.matters(norm) ? norm / this.norm : 0;
    this.norm = norm;
    if (!this.matters(norm)) {
      this.kept = 0;
      return;
    }
    const free = residuals[1] ?? space.create();
    residuals[1] = residuals[0];
    space.multiply((residuals[0] = free), residual, this.weights);
    this.kept++;
  }

  /** Whether a residual of this norm is too large to accept unexplained. */
  matters(norm: number): boolean {
    return this.suspect || (norm > NEGLIGIBLE && this.debt + norm > this.credit);
  }

  /** Whether a second residual should be seen before a first correction of this size is accepted. */
  wantsSecond(size: number): boolean {
    return this.matters(this.norm - size);
  }

  /**
   * After a small correction of this size: the error that the Jacobian may have hidden, over what
   * is allowed, or 0 if the Jacobian is sound. At 1 or less the correction counts as accepted.
   * @param previous The size of the correction before it.
   */
  excess(size: number, previous: number = 0): number {
    const rest = this.kept > 1 && previous <= LINEAR_RANGE ? this.secantResidual() : this.norm;
    if (!this.suspect) {
      const unexplained = Math.max(0, rest - size);
      if (rest <= NEGLIGIBLE) this.debt = 0;
      if (!this.matters(unexplained)) {
        this.debt += unexplained;
        return 0;
      }
    }
    const probe = (this.probe ??= new JacobianProbe(this.context, this.f, this.equation));
    this.suspect = probe.findsStuckMode(this.residuals[rest < this.norm ? 1 : 0]);
    if (this.suspect) return this.judgeResidual(probe);
    this.blind = false;
    this.debt = 0;
    return 0;
  }

  reset(): void {
    this.debt = 0;
    this.suspect = this.blind = false;
  }

  persist(archive: Archive<V>): void {
    this.debt = archive.number('debt', this.debt);
    this.blind = archive.flag('blind', this.blind);
    this.suspect = archive.flag('suspect', this.suspect);
  }

  /**
   * The least residual on the line through the last two iterates, near the later one. It rests on
   * values of f alone, and is free of a stiff mode that converges at a steady rate.
   */
  private secantResidual(): number {
    const { space } = this.context;
    const [now, change] = this.residuals;
    space.linearSum(change, 1, now, -1, change);
    const share = space.dot(now, change) / space.dot(change, change);
    if (!(Math.abs(share) <= SECANT_REACH)) return this.norm;
    space.linearSum(change, 1, now, -share, change);
    return this.length(change);
  }

  private judgeResidual(probe: JacobianProbe<V>): number {
    const [residual] = this.residuals;
    this.blind = probe.keepStuckRows(residual, this.weights) > 1;
    const hidden = this.length(residual);
    this.debt = Math.max(this.debt, this.credit);
    // The allowance shrinks as it is used, so many steps cannot add up to a large error.
    const excess = hidden * Math.exp(this.debt / this.credit - 1);
    if (excess <= 1) this.debt += hidden;
    return excess;
  }

  private length(weighted: V): number {
    const { space } = this.context;
    return Math.sqrt(space.dot(weighted, weighted) / space.globalLength);
  }
}
