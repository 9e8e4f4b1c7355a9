import type { StepperContext } from '@gnomon-ode/core';
import { StuckResidual } from '@gnomon-ode/nonlinsol/internal';

/** The tolerances by which a stuck residual may leave the end of a step off. */
export const HARMLESS: number = 2;

/**
 * Notices stiffness that ends inside a step. J is then too large for the last stage, so it damps
 * the corrections and the error estimate alike. Two iterates at the end of the step show that.
 */
export class ReleaseGuard<V> {
  /** For the residual at the end of the step, before a correction. */
  readonly before: V;
  /** For the same after it. */
  readonly after: V;
  private readonly stuck: StuckResidual<V>;

  private constructor(context: StepperContext<V>) {
    this.stuck = new StuckResidual(context);
    this.before = this.stuck.before;
    this.after = context.space.create();
  }

  /** Fixed steps cannot retreat, and with a mass matrix a residual is not in the units of y. */
  static for<V>(context: StepperContext<V>): ReleaseGuard<V> | undefined {
    const varies = context.terms.some((term) => term.linear !== 'constant');
    return context.adaptive && !context.mass && varies ? new ReleaseGuard(context) : undefined;
  }

  /** The error that this correction of a state near `y` left behind; above 1 it is too large. */
  error(correction: V, y: V): number {
    return this.stuck.measure(this.after, correction, y) / HARMLESS;
  }
}
