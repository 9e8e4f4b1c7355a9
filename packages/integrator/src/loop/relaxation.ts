import { InputError, type Archive, type VectorSpace } from '@gnomon-ode/core';
import { describeValue } from '@gnomon-ode/core/internal';

const MAX_ITERATIONS: number = 12;
const MAX_STRETCH: number = 0.2;
const MAX_PINNED_CHANGE: number = 0.1;

/**
 * Stretches a step by the factor r that conserves an invariant: y + r (yNew − y), which belongs to
 * the time t + r h (Ketcheson, 2019; Ranocha and others, 2020).
 */
export class Relaxation<V> {
  /** The result of the last step before it was stretched. */
  readonly original: V;
  /** The value at the start. Aiming at it keeps rounding errors from adding up. */
  private target: number = 0;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly invariant: (y: V) => number,
  ) {
    this.original = space.create();
  }

  start(y: V): void {
    this.target = this.invariant(y);
    if (Number.isFinite(this.target)) return;
    throw new InputError('invariant', `returned ${describeValue(this.target)}, not a number.`);
  }

  /**
   * Stretches `yNew` in place and returns r, or NaN if no r near 1 will do.
   * @param weights Given if the time cannot stretch too, so that the change counts as an error.
   */
  apply(y: V, yNew: V, weights: V | undefined): number {
    const r = this.stretch(y, yNew);
    if (weights === undefined || r === 1) return r;
    const change = this.space.combinationNorm(
      2,
      Float64Array.of(1, -1),
      [yNew, this.original],
      weights,
    );
    return change <= MAX_PINNED_CHANGE ? r : NaN;
  }

  private stretch(y: V, yNew: V): number {
    const roundOff = 4 * Number.EPSILON * Math.abs(this.target);
    this.space.copy(this.original, yNew);
    let r = 1;
    let defect = this.invariant(yNew) - this.target;
    if (Math.abs(defect) <= roundOff) return 1;

    // The secant method on defect / r, which removes the trivial root at r = 0.
    const firstDefect = Math.abs(defect);
    let change = 1e-3;
    for (let i = 0; i < MAX_ITERATIONS; i++) {
      const previous = defect / r;
      r += change;
      if (!(Math.abs(r - 1) <= MAX_STRETCH)) break;
      this.space.linearSum(yNew, 1 - r, y, r, this.original);
      defect = this.invariant(yNew) - this.target;
      if (Math.abs(defect) <= roundOff || Math.abs(change) < 1e-12) return r;
      change *= defect / r / (previous - defect / r);
    }
    // Where the invariant is flat along the step, a defect of a few roundings has no root.
    if (firstDefect > 64 * roundOff) return Math.abs(defect) <= 64 * roundOff ? r : NaN;
    this.space.copy(yNew, this.original);
    return 1;
  }

  persist(archive: Archive<V>): void {
    this.target = archive.number('target', this.target);
    archive.vector('original', this.original);
  }
}
