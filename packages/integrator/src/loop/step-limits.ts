import type { Archive, Stepper, StepperContext } from '@gnomon-ode/core';
import { GrowthLimit } from './growth-limit.js';
import type { LastStep } from './last-step.js';

/** Every bound on the size of an adaptive step that does not come from its error. */
export class StepLimits<V> {
  readonly least: number;
  /** The bound that holds for every step: `maxStep`, or the run's default for it. */
  private most: number;
  private defaultMost: number = Infinity;
  private growth: GrowthLimit<V> | undefined = undefined;
  private hook: ((t: number, y: V) => number) | undefined = undefined;
  /** Whether a bound depends on the state. */
  private varies: boolean;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly stepper: Stepper<V>,
    private readonly last: LastStep<V>,
  ) {
    this.least = context.options.minStep ?? 0;
    this.most = context.options.maxStep ?? Infinity;
    this.varies = stepper.stableStep !== undefined;
  }

  /** Adds the bounds that only the outermost loop has. `stableStep` takes the user's time. */
  attach(stableStep: ((t: number, y: V) => number) | undefined): void {
    if (!this.stepper.spansFixedSteps) this.growth = new GrowthLimit(this.context);
    this.hook = stableStep;
    this.varies ||= stableStep !== undefined;
  }

  /** Sets the bound for a run without `maxStep`. It never overrides `minStep` or `initialStep`. */
  setDefault(size: number): void {
    if (this.stepper.spansFixedSteps) return;
    this.most = this.defaultMost = Math.max(size, this.least);
  }

  /** The largest size of an attempt from the stepper's time `t`. It is NaN if a term was. */
  at(t: number): number {
    const { progress, options } = this.context;
    let limit = this.most;
    if (progress.steps === 0) limit = options.maxStep ?? Math.max(limit, options.initialStep ?? 0);
    if (!this.varies) return limit;
    const { to, after } = this.last;
    return Math.min(
      limit,
      this.stepper.stableStep?.(t, after) ?? limit,
      this.hook?.(to, after) ?? limit,
    );
  }

  /** Whether `grown` can have an effect. Stability keeps the steps of an explicit run short. */
  get limitsGrowth(): boolean {
    const { work } = this.context;
    return work.jacobians > 0 || work.nonlinearIterations > 0;
  }

  /** The size `wanted`, or less if a step so long could pass over recurring forcing. */
  grown(t: number, direction: number, wanted: number, remaining: number): number {
    const { growth } = this;
    if (growth === undefined) return wanted;
    const size = Math.min(wanted, remaining, this.most);
    const allowed = growth.limit(t, direction * size, this.last.after, this.defaultMost);
    return allowed < size ? allowed : wanted;
  }

  /** Sees the size of an accepted step, and whether it was cut short to land on a time. */
  record(size: number, lands: boolean): void {
    this.growth?.record(size, lands);
  }

  reset(): void {
    if (this.context.progress.attempts > 0) this.growth &&= new GrowthLimit(this.context);
  }

  persist(archive: Archive<V>): void {
    this.growth?.persist(archive.section('growth'));
  }
}
