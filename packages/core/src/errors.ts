import type { Solution } from './solution.js';

/** A problem, option, table or checkpoint that cannot be used. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  /** @param field The path of the value at fault, such as `fast.rtol`. */
  constructor(
    readonly field: string,
    reason: string,
    options?: ErrorOptions,
  ) {
    super(`${field}: ${reason}`, options);
  }
}

/** Why one attempt at a step failed. The time loop retries with a smaller step where it can. */
export type StepFailure =
  | 'non-finite'
  | 'non-finite-jacobian'
  | 'singular-matrix'
  | 'linear-solver'
  | 'nonlinear-solver'
  | 'inner-integrator'
  | 'stage-limit'
  | 'constraint'
  | 'relaxation';

/** Why a run could not go on. */
export type IntegrationErrorCode =
  | StepFailure
  | 'step-too-small'
  | 'max-steps'
  | 'too-much-accuracy'
  | 'zero-weight'
  | 'event-accumulation'
  | 'chatter'
  | 'output-limit'
  | 'aborted';

/** A run that cannot go on. Nothing computed before the failure is lost. */
export class IntegrationError extends Error {
  override readonly name: string = 'IntegrationError';
  /** The solution up to the failure. From an `Integrator` it holds the last good state alone. */
  declare partial: Solution;

  /**
   * @param t The time reached.
   * @param y The last good state, at `t`.
   */
  constructor(
    readonly code: IntegrationErrorCode,
    message: string,
    readonly t: number,
    readonly y: Float64Array,
    options?: ErrorOptions,
  ) {
    super(message, options);
    // Not enumerable, so that printing the error does not print every saved step.
    Object.defineProperty(this, 'partial', { writable: true, configurable: true });
  }
}

/** Throw this from a term to say "not valid here, try a smaller step". */
export class RetryStep extends Error {
  override readonly name: string = 'RetryStep';
}
