import { InputError, type Archive, type RunOptions, type StepperContext } from '@gnomon-ode/core';
import { ExplicitProfile } from './explicit.js';

const LOW_ORDER: string = 'tsitouras5';
const HIGH_ORDER: string = 'dop853';
/** From this tolerance down, a run starts with the higher order. */
const TIGHT_TOLERANCE: number = 1e-9;
/** Larger systems keep their order, since a second stepper would triple their memory. */
const LARGEST_SIZE: number = 100_000;
/** The steps between two reviews. */
const REVIEW_STEPS: number = 12;
/** With more failed attempts than this for each step, the solution is not smooth. */
const ROUGH: number = 0.45;
/** Expected ratios of the work of the two orders: one that needs no proof, and one worth a trial. */
const CLEAR_GAIN: number = 0.96;
const POSSIBLE_GAIN: number = 1.15;
/** The steps of the lower order that a trial of the higher one is measured against. */
const RECORD_STEPS: number = 60;

/** The relative accuracy that the tolerances ask of y. */
export function accuracyOf<V>({ space, weights }: StepperContext<V>, y: V): number {
  return 1 / space.norm(y, weights);
}

/**
 * Chooses the order of the explicit method. The higher one takes less work at tight tolerances,
 * but only where the solution is smooth and nothing but accuracy limits the steps.
 */
export class OrderChoice<V> {
  isHigh: boolean;
  private readonly profiles: ExplicitProfile[] = [];
  private adapts: boolean;
  /** The higher order was taken for its stability. */
  private oscillates: boolean = false;
  /** Since the last change of order: steps, attempts, and the time covered. */
  private steps: number = 0;
  private attempts: number = 0;
  private covered: number = 0;
  /** Steps that were cut short, and failed attempts, fading by half at each review. */
  private cut: number = 0;
  private failed: number = 0;
  private lastStep: number = 0;
  /** The evaluations of the lower order and the time that they covered, when it was last used. */
  private lowWork: number = 0;
  private lowCovered: number = Infinity;
  /** The steps that the lower order must take before the higher one is tried. */
  private wait: number = REVIEW_STEPS;

  constructor(private readonly context: StepperContext<V>) {
    const { options, inner, tolerance, adaptive, space } = context;
    const { maxStep, stopAt, invariant } = options as RunOptions;
    const allowed = adaptive && !inner && !invariant;
    const { rtol, atol } = tolerance;
    const tight =
      rtol <= TIGHT_TOLERANCE && !(typeof atol === 'number' && atol > 10 * TIGHT_TOLERANCE);
    this.isHigh = allowed && tight && maxStep === undefined && !stopAt;
    this.adapts = allowed && space.globalLength <= LARGEST_SIZE;
  }

  profile(high: boolean): ExplicitProfile {
    const { context } = this;
    const name = high ? HIGH_ORDER : LOW_ORDER;
    return (this.profiles[Number(high)] ??= ExplicitProfile.of(
      context.resolveMethod(name, context.terms),
    ));
  }

  /**
   * The steps are held by an oscillation. Takes the higher order if it is the more stable along the
   * imaginary axis for the same work, and returns whether the order has changed.
   */
  suitOscillation(y: V): boolean {
    if (!this.adapts || this.steps < this.wait - REVIEW_STEPS || this.expectedRatio(y) === Infinity)
      return false;
    const [low, high] = [false, true].map((which) => this.profile(which));
    this.oscillates = high.reach(Math.PI / 2) / high.stages > low.reach(Math.PI / 2) / low.stages;
    if (!this.oscillates || this.isHigh) return false;
    this.change();
    return true;
  }

  /** After each explicit attempt. */
  count(passed: boolean): void {
    this.attempts++;
    if (!passed) this.failed++;
  }

  /**
   * After an accepted explicit step that ended at (t, y): whether the order has changed.
   * @param stepsAhead About the steps of this size that the run has left.
   */
  review(t: number, step: number, y: V, stepsAhead: number, hampered: boolean): boolean {
    if (!this.adapts) return false;
    const lands = Math.abs(this.context.progress.limit - t) < 1e-6 * step;
    if (lands || Math.abs(step - this.lastStep) < 1e-9 * step) this.cut++;
    this.lastStep = step;
    this.covered += step;
    if (++this.steps % REVIEW_STEPS !== 0) return false;
    // The fading counts stand for up to two periods.
    const counted = this.steps === REVIEW_STEPS ? REVIEW_STEPS : 2 * REVIEW_STEPS;
    const free = this.failed <= ROUGH * counted && this.cut <= counted / 2;
    this.failed /= 2;
    this.cut /= 2;
    const changes = this.isHigh
      ? this.isHighWasteful(y, free)
      : free && !hampered && this.isHighPromising(y, stepsAhead);
    if (changes) this.change();
    return changes;
  }

  persist(archive: Archive<V>): void {
    // A checkpoint of version 0.1 keeps its order.
    this.adapts = archive.flag('adapts', this.adapts && !archive.restoring);
    this.isHigh = archive.flag('isHigh', this.isHigh);
    this.oscillates = archive.flag('oscillates', this.oscillates);
    this.steps = archive.number('steps', this.steps);
    this.attempts = archive.number('attempts', this.attempts);
    this.covered = archive.number('covered', this.covered);
    this.cut = archive.number('cut', this.cut);
    this.failed = archive.number('failed', this.failed);
    this.lastStep = archive.number('lastStep', this.lastStep);
    this.lowWork = archive.number('lowWork', this.lowWork);
    this.lowCovered = archive.number('lowCovered', this.lowCovered);
    this.wait = archive.number('wait', this.wait);
  }

  private isHighPromising(y: V, stepsAhead: number): boolean {
    if (this.steps < this.wait || stepsAhead < REVIEW_STEPS) return false;
    const ratio = this.expectedRatio(y);
    const measurable = this.steps >= RECORD_STEPS && stepsAhead >= 3 * this.steps;
    return ratio <= (measurable ? POSSIBLE_GAIN : CLEAR_GAIN);
  }

  /** The work of the two orders over equal times is a fair test only if the problem is steady. */
  private isHighWasteful(y: V, free: boolean): boolean {
    const ratio = this.expectedRatio(y);
    if (free && (this.oscillates || ratio <= CLEAR_GAIN || this.covered < this.lowCovered))
      return false;
    const work = this.attempts * this.profile(true).stages;
    return ratio < Infinity && work / this.covered > this.lowWork / this.lowCovered;
  }

  /** The work of the higher order over that of the lower one, on a smooth solution. */
  private expectedRatio(y: V): number {
    const accuracy = accuracyOf(this.context, y);
    const work = (method: ExplicitProfile): number => method.stages / method.stride(accuracy);
    try {
      return work(this.profile(true)) / work(this.profile(false));
    } catch (error) {
      // An engine may have been given only one of the two methods.
      if (!(error instanceof InputError)) throw error;
      this.adapts = false;
      return Infinity;
    }
  }

  private change(): void {
    if (this.isHigh) {
      this.oscillates = false;
      this.wait = Math.max(4 * this.wait, 2 * RECORD_STEPS);
    } else {
      this.lowWork = this.attempts * this.profile(false).stages;
      this.lowCovered = this.covered;
    }
    this.isHigh = !this.isHigh;
    this.steps = this.attempts = this.covered = this.cut = this.failed = 0;
  }
}
