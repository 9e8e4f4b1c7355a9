import type { Persistent } from './archive.js';
import type { MultirateControl } from './families/multirate.js';

/** Chooses the next step size from error norms. The time loop adds the safety factor and limits. */
export interface Controller extends Persistent {
  /**
   * The ratio of the next step to `h`, after an attempt whose error norm was `error` (positive and
   * finite), for an estimate that is O(h^(order + 1)). It changes no state.
   */
  propose(h: number, error: number, order: number): number;
  /** Adds an accepted step to the history, after `propose` was asked about it. */
  accept(h: number, error: number): void;
  /** Forgets the history. */
  reset(): void;
  /** Present if the controller also adapts the fast scale. Only a multirate method can use it. */
  readonly multirate?: MultirateControl;
}

/** Makes a controller for one time loop. */
export type ControllerFactory = () => Controller;

/** Replaces the constants of a method's step-size rule. Each method has its own defaults. */
export interface StepControlOptions {
  /** The factor, in (0, 1], on the step that would just meet the tolerance. Usually 0.9. */
  safety?: number;
  /** The largest ratio, above 1, of a step to the one before. Usually 10. */
  maxGrowth?: number;
  /** The smallest ratio, in (0, 1), that an error estimate may ask for. Usually 0.1. */
  minShrink?: number;
}
