import type { RunContext } from '@gnomon-ode/core';

const DEFAULT_TOLERANCE: number = 0.05;
/** With fixed steps the tolerance says nothing of the method's error, so the aim is far lower. */
const FIXED_STEP_AIM: number = 1e-3;
const FIXED_STEP_ITERATIONS: number = 50;

/** When the iteration on a stage equation may stop, in the norm of the error test. */
export class Convergence<V> {
  readonly maxIterations: number;
  /** An iteration error that will do, if no less can be had. */
  readonly acceptable: number;
  /** The iteration error to aim at. */
  readonly aim: number;

  constructor(
    private readonly context: RunContext<V>,
    adaptiveIterations: number,
  ) {
    const { adaptive, options } = context;
    const { tolerance, maxIterations } = options.nonlinear ?? {};
    this.maxIterations = maxIterations ?? (adaptive ? adaptiveIterations : FIXED_STEP_ITERATIONS);
    this.acceptable = tolerance ?? DEFAULT_TOLERANCE;
    this.aim = tolerance ?? DEFAULT_TOLERANCE * (adaptive ? 1 : FIXED_STEP_AIM);
  }

  /** Whether a correction of this norm is lost in the rounding of `z`. */
  isRoundOff(correction: number, z: V): boolean {
    const { space, weights, tolerance } = this.context;
    const noise = 8 * Number.EPSILON;
    // The norm of z is about 1 / rtol at most, so it is seldom worth taking.
    if (correction * tolerance.rtol > 10 * noise) return false;
    return correction <= noise * space.norm(z, weights);
  }
}

/** The error that is left after a correction, when corrections shrink at this rate. */
export function remainingError(correction: number, rate: number): number {
  return rate < 1 ? (correction * rate) / (1 - rate) : Infinity;
}
