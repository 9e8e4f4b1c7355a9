import { InputError, type Archive, type Controller, type Stepper } from '@gnomon-ode/core';

const SAFETY: number = 0.9;
const MIN_RATIO: number = 0.1;
const MAX_GROWTH: number = 10;
/** The first step is a cautious guess, so the second may be much longer. */
const MAX_FIRST_GROWTH: number = 1000;
const RATIO_AFTER_TWO_FAILURES: number = 0.3;
/** An error of exactly zero does occur, and controllers take its powers. */
const ERROR_FLOOR: number = 1e-10;

/** Step-size ratios: the stepper's own, or the controller's within safe limits. */
export class StepControl<V> {
  private first: boolean = true;

  constructor(
    private readonly stepper: Stepper<V>,
    private readonly controller: Controller,
  ) {}

  /** @param failures The attempts at this step that failed. */
  afterAcceptance(h: number, error: number, failures: number): number {
    const floored = error > ERROR_FLOOR ? error : ERROR_FLOOR;
    let ratio = this.stepper.proposeRatio?.(h, error, true);
    if (ratio === undefined) {
      const growth = failures > 0 ? 1 : this.first ? MAX_FIRST_GROWTH : MAX_GROWTH;
      ratio = Math.min(this.propose(h, floored), growth);
    }
    this.controller.accept(h, floored);
    this.first = false;
    return ratio > 0 ? ratio : MIN_RATIO;
  }

  /** @param failures The attempts at this step that failed before this one. */
  afterRejection(h: number, error: number, failures: number): number {
    const own = this.stepper.proposeRatio?.(h, error, false);
    // A stepper may repeat a size while it changes something else, but not for ever.
    if (own !== undefined) return own > 0 ? Math.min(own, failures < 5 ? 1 : 0.5) : MIN_RATIO;
    return Math.min(this.propose(h, error), failures > 0 ? RATIO_AFTER_TWO_FAILURES : SAFETY);
  }

  reset(): void {
    this.first = true;
    this.controller.reset();
  }

  persist(archive: Archive<V>): void {
    this.first = archive.flag('first', this.first);
    this.controller.persist?.(archive.section('controller'));
  }

  private propose(h: number, error: number): number {
    const ratio = SAFETY * this.controller.propose(h, error, this.stepper.errorOrder ?? 0);
    if (ratio >= 0) return ratio > MIN_RATIO ? ratio : MIN_RATIO;
    throw new InputError('controller', `it proposed the ratio ${ratio} after the error ${error}.`);
  }
}
