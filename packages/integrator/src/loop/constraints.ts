import type { SignConstraint, VectorSpace } from '@gnomon-ode/core';
import { checkLength } from '../input/options.js';

/** Signs that components must keep at the end of every step. */
export class SignConstraints<V> {
  private readonly signs: Int8Array;
  /** The least allowed value of sign times y. */
  private readonly bounds: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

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
  }

  /** The first local component of `y` with a wrong sign, or -1. */
  offender(y: V): number {
    const { signs, bounds, after } = this;
    this.space.read(y, after);
    for (let i = 0; i < after.length; i++) if (signs[i] * after[i] < bounds[i]) return i;
    return -1;
  }

  /** 1 if `yNew` complies; otherwise the share of the step that should stop short of the bound. */
  allowedShare(y: V, yNew: V): number {
    const { signs, bounds, before, after } = this;
    let share = 1;
    if (this.offender(yNew) >= 0) {
      this.space.read(y, before);
      for (let i = 0; i < after.length; i++) {
        if (!(signs[i] * after[i] < bounds[i])) continue;
        share = Math.min(share, Math.max(0.1, (0.9 * before[i]) / (before[i] - after[i])));
      }
    }
    return -this.space.maximum(-share);
  }
}
