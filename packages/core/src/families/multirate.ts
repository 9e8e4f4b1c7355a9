import { check, type Checks } from '../checks.js';
import type { ParamsArgument } from '../params.js';

/** The options of multirate methods. */
export interface MultirateOptions {
  /**
   * How an H-M controller estimates the fast error. `lasa` (the default) adds up the estimates of
   * the fast steps. `sa` repeats each fast solve at lower order, and `fs` the whole slow step.
   */
  fastError?: 'lasa' | 'sa' | 'fs';
  /**
   * How fast errors are combined over a slow step: those of the fast steps under `h-tol` (default
   * `sum`), and those of the fast solves under `lasa` and `sa` (default `mean`).
   */
  fastErrorAggregate?: 'sum' | 'mean' | 'max';
  /** Called before each fast solve of a step, with the time at which it starts. */
  beforeFast?(t: number, ...params: ParamsArgument<unknown>): unknown;
  /** Called after each fast solve of a step, with its end. It may change `y` in place. */
  afterFast?(t: number, y: Float64Array, ...params: ParamsArgument<unknown>): unknown;
}

/** The checks of those options. */
export const multirateOptionChecks: Checks<MultirateOptions> = {
  fastError: check.oneOf('lasa', 'sa', 'fs'),
  fastErrorAggregate: check.oneOf('sum', 'mean', 'max'),
  beforeFast: check.callback,
  afterFast: check.callback,
};

/** Steers the fast scale through the tolerance of an adaptive fast integrator. */
export interface FastToleranceControl {
  readonly kind: 'tolerance';
  /** The multiple of `rtol` and `atol` that the fast integrator starts a slow step with. */
  readonly factor: number;
  /**
   * A lower factor for the rest of a slow step, whose fast steps so far have this combined error
   * norm, each in the tolerances that it was taken with.
   */
  factorAfter?(stepErrors: number): number;
  /** Learns from an accepted slow step, whose fast error is measured against the tolerances. */
  update(fastError: number): void;
}

/** What an attempt at a slow step showed about both scales. */
export interface MultirateAttempt {
  /** Its magnitude. */
  h: number;
  /** The largest ratio of the next step to `h` that the options allow. */
  maxRatio: number;
  /** The user's safety factor for the next step, if there is one. */
  safety?: number | undefined;
  slowError: number;
  fastError: number;
  /** The order of the slow method's embedding. */
  slowOrder: number;
  /** The order of the fast method's embedding. */
  fastOrder: number;
  accepted: boolean;
}

/** Steers the slow step H together with the number M of equal fast steps in it. */
export interface FastSubstepControl {
  readonly kind: 'substeps';
  /** The M for an attempt of magnitude `h`. `retry` is set if the last one was thrown away. */
  substeps(h: number, retry: boolean): number;
  /** Learns from that attempt, and returns the ratio of the next slow step to it. */
  update(attempt: Readonly<MultirateAttempt>): number;
}

/** The half of a controller that adapts the fast scale. Its controller resets and persists it. */
export type MultirateControl =
  { readonly kind: 'decoupled' } | FastToleranceControl | FastSubstepControl;
