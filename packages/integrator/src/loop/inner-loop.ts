import type { Archive, InnerIntegrator, StepFailure, Stepper, Tolerance } from '@gnomon-ode/core';
import { findChatter } from './chatter.js';
import { defaultStepBudget } from './step-budget.js';
import type { TimeLoop } from './time-loop.js';

/** A solve that chatters is given up after so many steps, and the outer step is shortened. */
const STEPS_BETWEEN_CHECKS: number = 1024;

/** The time loop, as an outer stepper sees it. */
export class InnerLoop<V> implements InnerIntegrator<V> {
  readonly stepper: Stepper<V>;
  readonly tolerance: Tolerance<V>;
  private startTime: number = 0;
  private stepsSinceStart: number = 0;
  private readonly scratch: V[] = [];

  constructor(private readonly loop: TimeLoop<V>) {
    this.stepper = loop.stepper;
    this.tolerance = loop.context.tolerance;
  }

  get t(): number {
    return this.loop.last.to;
  }

  get y(): V {
    return this.loop.last.after;
  }

  get error(): number {
    return this.loop.error;
  }

  get fixedStep(): number | undefined {
    return this.loop.fixedStep;
  }

  set fixedStep(step: number | undefined) {
    this.loop.fixedStep = step;
  }

  start(t: number, y: V): void {
    this.startTime = t;
    this.stepsSinceStart = 0;
    this.loop.start(t, y);
  }

  step(tEnd: number): StepFailure | undefined {
    const { loop } = this;
    const { maxSteps, maxStep } = loop.context.options;
    const budget = maxSteps ?? defaultStepBudget(tEnd - this.startTime, loop.fixedStep ?? maxStep);
    if (++this.stepsSinceStart > budget) return 'inner-integrator';
    const due = this.stepsSinceStart % STEPS_BETWEEN_CHECKS === 0;
    const failure = due && this.chatters(tEnd) ? 'chatter' : loop.step(tEnd, false);
    if (failure === undefined) return undefined;
    // A step size that has collapsed is no guide for the outer method's retry.
    loop.reset();
    return failure === 'non-finite' || failure === 'non-finite-jacobian'
      ? failure
      : 'inner-integrator';
  }

  advance(tEnd: number): StepFailure | undefined {
    while (this.loop.last.to !== tEnd) {
      const failure = this.step(tEnd);
      if (failure !== undefined) return failure;
    }
    return undefined;
  }

  interpolate(t: number, out: V): void {
    this.loop.last.stateAt(t, out);
  }

  reset(): void {
    this.loop.reset();
  }

  persist(archive: Archive<V>): void {
    this.tolerance.rtol = archive.number('rtol', this.tolerance.rtol);
    this.startTime = archive.number('startTime', this.startTime);
    this.stepsSinceStart = archive.number('stepsSinceStart', this.stepsSinceStart);
    this.loop.persist(archive);
  }

  /** Only a solve that still has far to go is worth the test. */
  private chatters(tEnd: number): boolean {
    const { context, last, nextStep } = this.loop;
    const h = Math.sign(tEnd - last.to) * nextStep;
    if (!context.adaptive || context.mass || (tEnd - last.to) / h < 10 * STEPS_BETWEEN_CHECKS)
      return false;
    return findChatter(context, last.to, h, last.after, this.scratch) !== undefined;
  }
}
