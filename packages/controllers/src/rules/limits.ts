import type { Controller, Progress } from '@gnomon-ode/core';
import type { StepControlOptions } from '@gnomon-ode/core/internal';

/** An error of exactly zero does occur, and controllers take its powers. */
export const ERROR_FLOOR: number = 1e-10;

export function floorError(error: number): number {
  return error > ERROR_FLOOR ? error : ERROR_FLOOR;
}

/** What a step-size rule reads of a `StepperContext`. */
export interface RuleContext {
  readonly options: { readonly controller?: unknown; readonly stepControl?: StepControlOptions };
  readonly progress: Readonly<Progress>;
  /** The user's choice, or else the part named `i`: the elementary rule ε^(−1/k). */
  readonly controller: Controller;
}

/** The constants of a step-size rule. */
export interface StepLimits extends Readonly<Required<StepControlOptions>> {
  /** The first step is a cautious guess, so the second may be much longer. */
  readonly firstGrowth: number;
}

/** A method's own rule gives way to a controller that the user has chosen. */
export function usesOwnRule({ options }: RuleContext): boolean {
  return options.controller === undefined;
}

/** A method's own constants, with those of the `stepControl` option in their place. */
export function stepLimits({ options }: RuleContext, own: StepLimits): StepLimits {
  const given = options.stepControl;
  return {
    safety: given?.safety ?? own.safety,
    minShrink: given?.minShrink ?? own.minShrink,
    maxGrowth: given?.maxGrowth ?? own.maxGrowth,
    firstGrowth: given?.maxGrowth ?? own.firstGrowth,
  };
}
