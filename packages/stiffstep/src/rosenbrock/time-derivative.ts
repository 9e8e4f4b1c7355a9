import type { Derivative, StepperContext } from '@gnomon-ode/core';

const CUBE_ROOT_EPSILON: number = 6e-6;
/** The share of the step over which f is first tried for any change with t. */
const QUICK_LOOK: number = 0.137;

/** ∂f/∂t: the user's, or a one-sided difference of second order that stays inside the step. */
export class TimeDerivative<V> {
  readonly value: V;
  /** False if f does not change with t here. */
  nonzero: boolean = false;
  private readonly given: Derivative<V> | undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly f: Derivative<V>,
  ) {
    this.value = context.space.create();
    this.given = context.problem?.timeDerivative;
  }

  /** @param fy f at (t, y). */
  update(t: number, h: number, y: V, fy: V, scratch: V): void {
    const { value, f } = this;
    const { space, weights } = this.context;
    if (this.given) {
      space.fill(value, 0);
      this.given(t, y, value);
      this.nonzero = true;
      return;
    }
    if (!this.nonzero) {
      // Most right sides never depend on t, and one look shows it.
      f(t + QUICK_LOOK * h, y, value);
      space.linearSum(value, 1, value, -1, fy);
      if (space.norm(value, weights) === 0) return;
    }
    // This balances truncation on the scale of h against the rounding of t.
    const share = CUBE_ROOT_EPSILON * Math.cbrt(1 + Math.abs(t / h));
    const far = t + Math.min(2 * share, 0.5) * h - t;
    const near = t + far / 2 - t;
    f(t + far, y, value);
    space.linearSum(value, 1, value, -1, fy);
    this.nonzero = space.norm(value, weights) !== 0 && near !== 0 && near !== far;
    if (!this.nonzero) return;
    f(t + near, y, scratch);
    space.linearSum(scratch, 1, scratch, -1, fy);
    const gap = far - near;
    space.linearSum(value, -near / far / gap, value, far / near / gap, scratch);
  }
}
