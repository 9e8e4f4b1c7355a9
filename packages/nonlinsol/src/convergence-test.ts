import type { JacobianCheck } from './jacobian-check.js';

/** Corrections that shrink more slowly than this, with a new Jacobian, may be rounding noise. */
const STALLED_RATE: number = 0.3;
/** With fixed steps, a slower rate than this is worth a new Jacobian at the present iterate. */
const FULL_NEWTON_RATE: number = 0.07;

/**
 * What a Newton iteration does after a correction. `renew` asks it to go on with a Jacobian at the
 * present iterate. `retract` asks the same, after it has undone the last correction.
 */
export type Verdict = 'converged' | 'continue' | 'renew' | 'retract' | 'failed';

/** The error that is left after a correction, when corrections shrink at this rate. */
function remainingError(correction: number, rate: number): number {
  return rate < 1 ? (correction * rate) / (1 - rate) : Infinity;
}

/**
 * Decides when a Newton iteration ends. It has converged if the corrections predict an error below
 * the aim (Hairer and Wanner, 1996, section IV.8), and the `JacobianCheck` finds that they were not
 * made small by a wrong Jacobian. All sizes are norms in the weights of the error test.
 */
export class ConvergenceTest {
  /** The corrections judged since `begin`. */
  iterations: number = 0;
  /** The ratio of the last two corrections with the present Jacobian, or NaN before there are two. */
  rate: number = NaN;
  /** The last correction was small enough, and only its residual remains to be seen. */
  private proving: boolean = false;
  /** The size of the last correction with the present Jacobian, or 0. */
  private previous: number = 0;
  private aim: number = 0;
  private noise: number = 0;

  /** @param adaptive Whether the caller can retreat to a smaller step after a failure. */
  constructor(
    private readonly check: Pick<
      JacobianCheck<unknown>,
      'begin' | 'matters' | 'wantsSecond' | 'excess'
    >,
    private readonly maxIterations: number,
    private readonly adaptive: boolean,
  ) {}

  /** Whether the next correction is the first since `begin` or a verdict that asked for a Jacobian. */
  get starting(): boolean {
    return this.previous === 0;
  }

  /** @param noise Corrections below this may stop shrinking because of rounding. */
  begin(aim: number, noise: number): void {
    this.check.begin();
    this.aim = aim;
    this.noise = noise;
    this.iterations = this.previous = 0;
    this.proving = false;
  }

  /** Whether a residual of this norm ends the iteration with no further correction. */
  isSettledBy(residual: number): boolean {
    return this.proving && !this.check.matters(residual) && this.check.excess(0) <= 1;
  }

  /**
   * @param size The norm of the correction, or 0 if it is lost in the rounding of the iterate.
   * @param expected The rate that earlier solves predict, or 1 if none is known.
   * @param fresh Whether the Jacobian was taken during this solve.
   */
  judge(size: number, expected: number, fresh: boolean): Verdict {
    this.rate = this.starting ? NaN : size / this.previous;
    const left = this.maxIterations - ++this.iterations;
    this.proving = false;
    const verdict = this.isSmall(size, expected, fresh)
      ? this.confirm(size, left, fresh)
      : this.forecast(size, left, fresh);
    if (verdict === 'converged') return verdict;
    this.previous = verdict === 'continue' ? size : 0;
    return left > 0 ? verdict : 'failed';
  }

  private isSmall(size: number, expected: number, fresh: boolean): boolean {
    const { rate, aim } = this;
    if (size === 0) return true;
    if (Number.isNaN(rate)) return (fresh && size <= aim) || remainingError(size, expected) <= aim;
    if (remainingError(size, rate) <= aim) return true;
    return fresh && rate > STALLED_RATE && size <= this.noise;
  }

  /** If the Jacobian is in doubt, only a small residual can end the iteration. */
  private confirm(size: number, left: number, fresh: boolean): Verdict {
    const first = Number.isNaN(this.rate);
    this.proving = first && size > 0 && left > 0 && this.check.wantsSecond(size);
    if (this.proving) return 'continue';
    if (this.check.excess(size) <= 1) return 'converged';
    if (!this.adaptive) return 'renew';
    return fresh && size > 0 ? 'continue' : 'failed';
  }

  private forecast(size: number, left: number, fresh: boolean): Verdict {
    const { rate } = this;
    if (Number.isNaN(rate)) return 'continue';
    if (rate >= 1) return fresh && !this.adaptive ? 'retract' : 'failed';
    if (!this.adaptive) return rate > FULL_NEWTON_RATE ? 'renew' : 'continue';
    let last = size;
    for (let k = 0; k < left && last > 0; k++) last *= rate;
    return remainingError(last, rate) <= this.aim ? 'continue' : 'failed';
  }
}
