import type { Persistent, StepFailure, Tolerance } from '@gnomon-ode/core';

/** Runs a slow step with the fast scale steered as the controller asks. */
export interface Coordinator<V> extends Persistent<V> {
  /** The tolerances of the last attempt's last fast solve. */
  readonly fastTolerance: Readonly<Tolerance<V>>;
  /** True if it lowers the fast tolerances as far as the slow step needs. */
  readonly tightens?: boolean;
  /**
   * Returns the error norm by which the step is judged.
   * @param strictness The factor by which that norm is likely to be raised. It is 1 unless `tightens`.
   */
  attempt(t: number, h: number, y: V, yNew: V, strictness: number): number | StepFailure;
  /** Raises the slow error of the last attempt to this norm, and returns the step's. */
  raiseSlowError?(error: number): number;
  accept?(): void;
  /** The ratio of the next slow step, if it is not left to the single-rate rule. */
  proposeRatio?(accepted: boolean): number;
  /** Forgets what the fast integrators have learnt. */
  reset(): void;
}
