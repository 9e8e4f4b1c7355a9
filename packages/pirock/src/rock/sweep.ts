import type { Derivative, StepperContext } from '@gnomon-ode/core';
import type { RockScheme } from './coefficients.js';

/** The ROCK2 step on the diffusion, and the further stages that PIROCK builds on. */
export class RockSweep<V> {
  /** The latest stage of the recurrence. */
  stage: V;
  /** The stage before it. */
  older: V;
  readonly slope: V;
  /** The change of slope over the two finishing stages: σ h y'' to first order. */
  readonly slopeChange: V;
  private readonly weights: Float64Array = new Float64Array(3);
  private readonly operands: V[] = [];

  constructor(
    private readonly context: StepperContext<V>,
    private readonly diffusion: Derivative<V>,
  ) {
    const { space } = context;
    this.stage = space.create();
    this.older = space.create();
    this.slope = space.create();
    this.slopeChange = space.create();
  }

  /** Writes the result into `yNew`. `startSlope` is the diffusion at (t, y). */
  step(scheme: RockScheme, t: number, h: number, y: V, startSlope: V, yNew: V): void {
    const { diffusion, slope, slopeChange, context } = this;
    const { space } = context;
    const { stages, mu, c, sigma, tau } = scheme;
    space.linearSum(this.stage, 1, y, h * mu[1], startSlope);
    for (let j = 2; j <= stages - 2; j++) {
      diffusion(t + c[j - 1] * h, this.stage, slope);
      this.recur(scheme, j, h, y);
    }

    diffusion(t + c[stages - 2] * h, this.stage, slope);
    space.linearSum(yNew, 1, this.stage, sigma * h, slope);
    diffusion(t + (c[stages - 2] + sigma) * h, yNew, slopeChange);
    space.linearSum(slopeChange, 1, slopeChange, -1, slope);
    this.combine(yNew, 1, yNew, sigma * h, slope, (tau / sigma) * h, slopeChange);
  }

  /** The distance of the last step from an embedded one of order 1. */
  errorNorm({ sigma, tau }: RockScheme, h: number, weights: V): number {
    return Math.abs((tau / sigma - sigma) * h) * this.context.space.norm(this.slopeChange, weights);
  }

  /** After `step`, carries the recurrence on to the stage K of PIROCK. */
  extend(scheme: RockScheme, t: number, h: number, y: V): V {
    const { stages, c } = scheme;
    this.recur(scheme, stages - 1, h, y);
    if (scheme.extraStages === 2) {
      this.diffusion(t + c[stages - 1] * h, this.stage, this.slope);
      this.recur(scheme, stages, h, y);
    }
    return this.stage;
  }

  /** Stage j, over stage j − 2. */
  private recur({ mu, kappa }: RockScheme, j: number, h: number, y: V): void {
    const { stage, older } = this;
    this.combine(older, 1 + kappa[j], stage, -kappa[j], j === 2 ? y : older, h * mu[j], this.slope);
    this.stage = older;
    this.older = stage;
  }

  private combine(out: V, a: number, x: V, b: number, y: V, c: number, z: V): void {
    const { weights, operands } = this;
    weights[0] = a;
    weights[1] = b;
    weights[2] = c;
    operands[0] = x;
    operands[1] = y;
    operands[2] = z;
    this.context.space.combine(out, 3, weights, operands);
  }
}
