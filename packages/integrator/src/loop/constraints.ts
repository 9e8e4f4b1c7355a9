import {
  sumTerms,
  type Archive,
  type SignConstraint,
  type StepperContext,
  type VectorSpace,
} from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import { checkLength } from '../input/lengths.js';

/** The largest violation that is projected away, as a share of the component's tolerance. */
const PROJECTED_SHARE: number = 0.1;
/** After so many tolerances have been projected away, the equations are asked for the cause. */
const SUSPICIOUS_TOTAL: number = 1;

/**
 * Signs that components must keep. A solution that rests at zero is a little negative after a step
 * of any size, so a small violation is projected away, and only a large one shortens the step.
 */
export class SignConstraints<V> {
  /** Whether the last call of `enforce` changed the state. */
  projected: boolean = false;
  private readonly signs: Int8Array;
  /** The least allowed value of sign times y. */
  private readonly bounds: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly weights: Float64Array;
  /** The tolerances that were projected away since the equations last pointed inwards. */
  private total: number = 0;

  constructor(
    private readonly space: VectorSpace<V>,
    given: SignConstraint | readonly SignConstraint[],
  ) {
    const { length } = space;
    const each = typeof given === 'object' && given !== null ? given : undefined;
    if (each) checkLength(each, length, 'constraints');
    this.signs = new Int8Array(length);
    this.bounds = new Float64Array(length);
    for (let i = 0; i < length; i++) {
      const constraint = each ? each[i] : (given as SignConstraint);
      if (constraint === null) continue;
      this.signs[i] = constraint.startsWith('>') ? 1 : -1;
      this.bounds[i] = constraint.includes('=') ? 0 : Number.MIN_VALUE;
    }
    this.before = new Float64Array(length);
    this.after = new Float64Array(length);
    this.weights = new Float64Array(length);
  }

  /** The first local component of `y` with a wrong sign, or -1. */
  offender(y: V): number {
    const { signs, bounds, after } = this;
    this.space.read(y, after);
    for (let i = 0; i < after.length; i++) if (signs[i] * after[i] < bounds[i]) return i;
    return -1;
  }

  /** Moves the entries with a wrong sign to their bound. An interpolant can overshoot it. */
  readonly clip = (values: Float64Array): Float64Array => {
    const { signs, bounds } = this;
    for (let i = 0; i < values.length; i++) {
      if (signs[i] * values[i] < bounds[i]) values[i] = signs[i] * bounds[i] + 0;
    }
    return values;
  };

  /**
   * Returns 1 if `yNew`, the result of a step of size `h` to the time `t`, complies or has been
   * projected. Otherwise it returns the share of the step that should stop short of the bound.
   */
  enforce(context: StepperContext<V>, t: number, h: number, y: V, yNew: V, scratch: V): number {
    const { space, signs, bounds, before, after, weights } = this;
    this.projected = false;
    if (space.maximum(this.offender(yNew)) < 0) return 1;
    space.read(y, before);
    space.read(context.weights, weights);
    let share = 1;
    let largest = 0;
    const moves = after.map((value, i) => (signs[i] * value < bounds[i] ? Math.abs(value) : 0));
    for (let i = 0; i < after.length; i++) {
      if (!(signs[i] * after[i] < bounds[i])) continue;
      share = Math.min(share, Math.max(0.1, (0.9 * before[i]) / (before[i] - after[i])));
      largest = Math.max(largest, moves[i] * weights[i]);
      // A strict sign is kept by a reflection, since the bound itself is not allowed.
      const inside = bounds[i] === 0 ? 0 : Math.min(moves[i], Math.abs(before[i]));
      after[i] = signs[i] * Math.max(inside, bounds[i]) + 0;
    }
    share = -space.maximum(-share);
    largest = space.maximum(largest);
    if (largest > PROJECTED_SHARE) return share;
    space.write(yNew, after);
    if (this.total + largest <= SUSPICIOUS_TOTAL) this.total += largest;
    else if (this.pointsOutwards(context, t, h, yNew, moves, scratch)) return share;
    else this.total = 0;
    this.projected = true;
    return 1;
  }

  persist(archive: Archive<V>): void {
    this.total = archive.number('total', this.total);
  }

  /** Whether the equations themselves, and not the method's error, carry a component across. */
  private pointsOutwards(
    { terms }: StepperContext<V>,
    t: number,
    h: number,
    y: V,
    moves: Float64Array,
    slope: V,
  ): boolean {
    const { space, signs } = this;
    sumTerms(space, terms)(t, y, slope);
    const outwards = toArray(space, slope).some(
      (rate, i) => moves[i] > 0 && -signs[i] * h * rate > 0.5 * moves[i],
    );
    return space.maximum(Number(outwards)) > 0;
  }
}
