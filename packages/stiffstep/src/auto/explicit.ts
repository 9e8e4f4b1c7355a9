import type { RunOptions, StepperContext } from '@gnomon-ode/core';

/** An explicit method that `auto` may take. */
export interface ExplicitChoice {
  readonly method: string;
  readonly order: number;
  /** The evaluations of a step. */
  readonly stages: number;
  /** The reach of its stability along the negative axis. */
  readonly limit: number;
  /** A step that resolves a mode to ε takes under this times ε^(1 / order) of that reach. */
  readonly resolving: number;
  /** Its step over that of the fifth-order method, where accuracy limits both. */
  readonly stride: number;
}

const FIFTH_ORDER: ExplicitChoice = {
  method: 'tsitouras5',
  order: 5,
  stages: 6,
  limit: 3.5,
  resolving: 4,
  stride: 1,
};
const EIGHTH_ORDER: ExplicitChoice = {
  method: 'dop853',
  order: 8,
  stages: 12,
  limit: 6.4,
  resolving: 1.45,
  stride: 4,
};

/** From this tolerance down, the higher order takes far fewer evaluations. */
const TIGHT_TOLERANCE: number = 1e-9;

/** The higher order is wasted where anything but accuracy cuts the steps short. */
export function chooseExplicit<V>({
  options,
  problem,
  tolerance,
  adaptive,
}: StepperContext<V>): ExplicitChoice {
  const { maxStep, stopAt, invariant } = options as RunOptions;
  const free = adaptive && problem !== undefined && maxStep === undefined && !stopAt && !invariant;
  const { rtol, atol } = tolerance;
  const tight =
    rtol <= TIGHT_TOLERANCE && !(typeof atol === 'number' && atol > 10 * TIGHT_TOLERANCE);
  return free && tight ? EIGHTH_ORDER : FIFTH_ORDER;
}
