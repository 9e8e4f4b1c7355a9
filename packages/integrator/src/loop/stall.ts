import type { Archive, StepFailure, StepperContext } from '@gnomon-ode/core';
import type { LastStep } from './last-step.js';

/** More than it takes to close in on a jump from a step 10¹⁶ times too long. */
const MAX_FAILURES: number = 64;
/** An inner loop gives up sooner, since its outer loop closes in too, and their work multiplies. */
const MAX_INNER_FAILURES: number = 12;
/** A step is idle if it covers less than these shares of the tolerance and of the time left. */
const IDLE_CHANGE: number = 1e-6;
const IDLE_TIME: number = 1e-2;
/** A solver may fail again and again in a steady state, and the run still ends. These do not. */
const WALLS: readonly StepFailure[] = [
  'non-finite',
  'non-finite-jacobian',
  'constraint',
  'inner-integrator',
];
const DIFFERENCE: Float64Array = Float64Array.of(1, -1);

/**
 * Notices steps that creep along a wall, such as the edge of the right-hand side's domain. Those
 * too short to change the state pass, all longer ones fail, and the run would never end.
 */
export class Stall<V> {
  /** The attempts that have failed at a wall since the last real progress. */
  failures: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly last: LastStep<V>,
  ) {}

  get stalled(): boolean {
    return this.failures > (this.context.inner ? MAX_INNER_FAILURES : MAX_FAILURES);
  }

  noteFailure(failure: StepFailure): void {
    if (WALLS.includes(failure)) this.failures++;
  }

  /** Looks at the step just accepted, which had `remaining` time before it. */
  noteStep(remaining: number): void {
    const { space, weights } = this.context;
    const { h, before, after } = this.last;
    const idle =
      Math.abs(h) <= IDLE_TIME * remaining &&
      space.combinationNorm(2, DIFFERENCE, [after, before], weights) <= IDLE_CHANGE;
    if (!idle) this.failures = 0;
  }

  persist(archive: Archive<V>): void {
    this.failures = archive.number('idleFailures', this.failures);
  }
}
