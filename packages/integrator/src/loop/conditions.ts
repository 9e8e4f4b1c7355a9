import type { Archive, StepFailure, StepperContext } from '@gnomon-ode/core';
import { isFiniteVector } from '@gnomon-ode/core/internal';
import type { SignConstraints } from './constraints.js';
import type { Relaxation } from './relaxation.js';

/** What a run asks of each step's result beyond its accuracy. */
export class StepConditions<V> {
  /** For the last result: the factor by which relaxation stretched it. */
  stretch: number = 1;
  /** For the last result: whether a projection or `afterStep` changed it. */
  amended: boolean = false;
  /** After a broken constraint: the ratio of the next attempt to the last. */
  retryRatio: number = 1;

  /** @param afterStep Takes the stepper's time, and returns whether it changed the state. */
  constructor(
    private readonly context: StepperContext<V>,
    readonly relaxation: Relaxation<V> | undefined,
    private readonly afterStep: ((t: number, y: V) => boolean) | undefined,
    private readonly constraints: SignConstraints<V> | undefined,
  ) {}

  /**
   * Relaxes, limits and projects `yNew`, in that order.
   * @param pinned The step must end at its own time, within the tolerance.
   */
  enforce(
    t: number,
    h: number,
    y: V,
    yNew: V,
    pinned: boolean,
    scratch: V,
  ): StepFailure | undefined {
    const { context, constraints } = this;
    if (!isFiniteVector(context.space, yNew, scratch)) return 'non-finite';
    this.stretch = this.relaxation?.apply(t, h, y, yNew, pinned) ?? 1;
    if (Number.isNaN(this.stretch)) return 'relaxation';
    const end = pinned ? t + h : t + this.stretch * h;
    this.amended = this.afterStep?.(end, yNew) ?? false;
    this.retryRatio = constraints?.enforce(context, end, h, y, yNew, scratch) ?? 1;
    this.amended ||= constraints?.projected === true;
    return this.retryRatio < 1 ? 'constraint' : undefined;
  }

  persist(archive: Archive<V>): void {
    this.constraints?.persist(archive.section('constraints'));
    this.relaxation?.persist(archive.section('relaxation'));
  }
}
