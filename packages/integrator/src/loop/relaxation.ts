import { InputError, type Archive, type StepperContext } from '@gnomon-ode/core';
import { describeValue } from '@gnomon-ode/core/internal';
import { Dissipation } from './dissipation.js';

const MAX_ITERATIONS: number = 12;
const MAX_STRETCH: number = 0.2;
const MAX_PINNED_CHANGE: number = 0.1;
/** A dissipated quantity that is off by more tolerances than this shows a failed quadrature. */
const MAX_DEFECT: number = 10;

/**
 * Stretches a step by the factor r that conserves an invariant: y + r (yNew − y), which belongs to
 * the time t + r h (Ketcheson, 2019; Ranocha and others, 2020). A quantity that the equations
 * dissipate is given r times the change that they prescribe.
 */
export class Relaxation<V> {
  /** The result of the last step before it was stretched. */
  readonly original: V;
  /** The value at the start. Aiming at it keeps rounding errors from adding up. */
  private target: number = 0;
  private readonly dissipation: Dissipation<V>;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly invariant: (y: V) => number,
    order: number,
  ) {
    this.original = context.space.create();
    this.dissipation = new Dissipation(context, invariant, order);
  }

  start(y: V): void {
    this.target = this.invariant(y);
    if (Number.isFinite(this.target)) return;
    throw new InputError('invariant', `returned ${describeValue(this.target)}, not a number.`);
  }

  /**
   * Stretches `yNew` in place and returns r, or NaN if no r near 1 will do.
   * @param pinned The time cannot stretch too, so that the change counts as an error.
   */
  apply(t: number, h: number, y: V, yNew: V, pinned: boolean): number {
    const { space, adaptive } = this.context;
    const { dissipation } = this;
    const reached = this.invariant(yNew);
    const change = dissipation.over(t, h, y, yNew, reached - this.target);
    space.copy(this.original, yNew);
    if (!dissipation.found) return this.checked(this.stretch(y, yNew, reached, 0), yNew, pinned);
    this.target = this.invariant(y);
    const implausible =
      adaptive && dissipation.inTolerances(reached - this.target - change, y) > MAX_DEFECT;
    const r = implausible ? NaN : this.stretch(y, yNew, reached, change);
    if (!Number.isNaN(r)) return this.checked(r, yNew, pinned);
    // The step has passed its error test, and nothing exact is at stake.
    space.copy(yNew, this.original);
    return 1;
  }

  private checked(r: number, yNew: V, pinned: boolean): number {
    if (!pinned || r === 1) return r;
    const { weights } = this.context;
    const change = this.context.space.combinationNorm(
      2,
      Float64Array.of(1, -1),
      [yNew, this.original],
      weights,
    );
    return change <= MAX_PINNED_CHANGE ? r : NaN;
  }

  private stretch(y: V, yNew: V, reached: number, prescribed: number): number {
    const roundOff = 4 * Number.EPSILON * Math.abs(this.target);
    let r = 1;
    let defect = reached - this.target - prescribed;
    if (Math.abs(defect) <= roundOff) return 1;

    // The secant method on defect / r, which removes the trivial root at r = 0.
    const firstDefect = Math.abs(defect);
    let change = 1e-3;
    for (let i = 0; i < MAX_ITERATIONS; i++) {
      const previous = defect / r;
      r += change;
      if (!(Math.abs(r - 1) <= MAX_STRETCH)) break;
      this.context.space.linearSum(yNew, 1 - r, y, r, this.original);
      defect = this.invariant(yNew) - this.target - r * prescribed;
      if (Math.abs(defect) <= roundOff || Math.abs(change) < 1e-12) return r;
      change *= defect / r / (previous - defect / r);
    }
    // Where the invariant is flat along the step, a defect of a few roundings has no root.
    if (firstDefect > 64 * roundOff) return Math.abs(defect) <= 64 * roundOff ? r : NaN;
    this.context.space.copy(yNew, this.original);
    return 1;
  }

  persist(archive: Archive<V>): void {
    this.target = archive.number('target', this.target);
    this.dissipation.persist(archive);
    archive.vector('original', this.original);
  }
}
