import type { RunContext } from '@gnomon-ode/core';

const DEFAULT_TOLERANCE: number = 0.05;
/** With fixed steps the tolerance says nothing of the method's error, so the aim is far lower. */
const FIXED_STEP_AIM: number = 1e-3;
const FIXED_STEP_ITERATIONS: number = 50;

/** The `nonlinear` options with their defaults. Errors are in the norm of the error test. */
export interface IterationLimits {
  readonly maxIterations: number;
  /** An iteration error that will do, if no less can be had. */
  readonly acceptable: number;
  /** The iteration error to aim at. */
  readonly aim: number;
}

/** @param adaptiveIterations The default of `maxIterations` with adaptive steps. */
export function iterationLimits<V>(
  { adaptive, options }: RunContext<V>,
  adaptiveIterations: number,
): IterationLimits {
  const { tolerance, maxIterations } = options.nonlinear ?? {};
  return {
    maxIterations: maxIterations ?? (adaptive ? adaptiveIterations : FIXED_STEP_ITERATIONS),
    acceptable: tolerance ?? DEFAULT_TOLERANCE,
    aim: tolerance ?? DEFAULT_TOLERANCE * (adaptive ? 1 : FIXED_STEP_AIM),
  };
}

/** Whether a correction of this norm is lost in the rounding of `z`. */
export function isRoundOff<V>(context: RunContext<V>, correction: number, z: V): boolean {
  const { space, weights, tolerance } = context;
  const noise = 8 * Number.EPSILON;
  // The norm of z is about 1 / rtol at most, so it is seldom worth taking.
  if (correction * tolerance.rtol > 10 * noise) return false;
  return correction <= noise * space.norm(z, weights);
}
