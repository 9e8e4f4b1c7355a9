import type { Archive, StepperContext } from '@gnomon-ode/core';

const MIN_RATIO: number = 0.2;
const MAX_RATIO: number = 8;
/** The first step is a cautious guess. */
const MAX_FIRST_RATIO: number = 100;
const ERROR_FLOOR: number = 1e-10;
/** A tiny error is often an accident, and predicts no trend. */
const TREND_FLOOR: number = 0.01;

/**
 * The smaller of the elementary step and Gustafsson's (1994) predictive one, which sees that steps
 * must keep shrinking where the elementary rule would have every second one rejected.
 */
export class PredictiveControl<V> {
  private readonly active: boolean;
  private lastStep: number = 0;
  /** The elementary ratio after the last accepted step, and the most that counts of it. */
  private lastRatio: number = 1;
  private readonly calmRatio: number;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly errorOrder: number,
  ) {
    this.active = context.options.controller === undefined;
    this.calmRatio = this.active ? context.controller.propose(1, TREND_FLOOR, errorOrder) : 1;
  }

  /** The ratio of the next step to `h`, or `undefined` if the user chose a controller. */
  propose(h: number, error: number, accepted: boolean, safety: number): number | undefined {
    const { errorOrder, lastStep } = this;
    const { controller, progress } = this.context;
    if (!this.active) return undefined;
    const floored = error > ERROR_FLOOR ? error : ERROR_FLOOR;
    const retried = progress.retryAfter !== undefined;
    // The default controller is the elementary rule, so it takes the powers.
    const elementary = controller.propose(h, floored, errorOrder);
    let ratio = safety * elementary;
    if (!accepted) return Math.max(ratio, lastStep === 0 ? MIN_RATIO / 2 : MIN_RATIO);
    if (lastStep !== 0)
      ratio *= Math.min(1, Math.abs((elementary * h) / (this.lastRatio * lastStep)));
    this.lastStep = h;
    this.lastRatio = Math.min(elementary, this.calmRatio);
    const limit = retried ? 1 : lastStep === 0 ? MAX_FIRST_RATIO : MAX_RATIO;
    return Math.max(MIN_RATIO, Math.min(ratio, limit));
  }

  reset(): void {
    this.lastStep = 0;
  }

  persist(archive: Archive<V>): void {
    this.lastStep = archive.number('lastStep', this.lastStep);
    this.lastRatio = archive.number('lastRatio', this.lastRatio);
  }
}
