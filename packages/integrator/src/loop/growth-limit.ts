import { sumTerms, type Archive, type Derivative, type StepperContext } from '@gnomon-ode/core';

/** A step this many times shorter than the longest before it marks a disturbance. */
const COLLAPSE: number = 2;
/** The gap between samples of f, as a share of the quiet time: as a rule, and while forcing is off. */
const COARSE: number = 1 / 4;
const FINE: number = 1 / 12;
/** After this many times the longest quiet stretch, the disturbances are taken to have ended. */
const PATIENCE: number = 8;
/** While no disturbance is expected, this share of the default limit on the step needs no samples. */
const FREE_SHARE: number = 0.01;
/** Forcing sets in where f changes with t this many times faster than between the samples before. */
const ONSET: number = 4;

/**
 * Keeps steps from growing over recurring forcing. Where the solution is quiet, as photochemistry
 * is at night, the error estimate of an implicit method allows any step, and one that ends in the
 * next night passes it. So before a step that is long beside the quiet stretches seen so far, f is
 * sampled along it with y held fixed, and the step ends at the first sample where forcing sets in.
 */
export class GrowthLimit<V> {
  /** The time since the last disturbance, or since the start, and the longest step in it. */
  private quiet: number = 0;
  private longestStep: number = 0;
  /** The longest time between two disturbances. */
  private longestQuiet: number = 0;
  /** The length of the stretch before the last disturbance, until f has been sampled in it. */
  private unseen: number = 0;
  /** f has been seen to depend on t. */
  private forced: boolean = false;
  /** The rate at which f changed with t between the last two samples. */
  private pace: number = 0;
  private f: Derivative<V> | undefined = undefined;
  /** The last sample, and room for the next. */
  private readonly samples: V[] = [];

  constructor(private readonly context: StepperContext<V>) {}

  /**
   * The magnitude of the step from (t, y), in place of that of `h`.
   * @param cap The loop's default limit on the step size, which may be infinite.
   */
  limit(t: number, h: number, y: V, cap: number): number {
    const { work } = this.context;
    const size = Math.abs(h);
    // Stability keeps the steps of explicit methods short.
    if (work.jacobians === 0 && work.nonlinearIterations === 0) return size;
    // A pace is known only through an unbroken run of samples.
    if (this.gapAfter(0, cap) >= size) this.pace = 0;
    if (this.gapAfter(0, cap) >= size) return size;
    this.startSampling(t, Math.sign(h), y);
    let gap = this.gapAfter(0, cap);
    for (let reach = gap; reach < size; reach += gap = this.gapAfter(reach, cap)) {
      const before = this.pace;
      this.pace = this.sample(t + Math.sign(h) * reach, y) / gap;
      this.forced ||= this.pace > 0;
      if (this.pace > ONSET * before) return reach;
    }
    return size;
  }

  /** Sees the magnitude of an accepted step, which may have been cut short to land on a time. */
  record(size: number, lands: boolean): void {
    if (!lands && COLLAPSE * size < this.longestStep) {
      if (this.quiet > this.longestQuiet) this.longestQuiet = this.unseen = this.quiet;
      else if (this.unseen > 0) this.unseen += this.quiet;
      this.quiet = this.longestStep = 0;
    }
    // The samples of a step that was then shortened lie ahead.
    if (this.context.progress.retryAfter !== undefined) this.pace = 0;
    this.quiet += size;
    this.longestStep = Math.max(this.longestStep, size);
  }

  persist(archive: Archive): void {
    this.quiet = archive.number('quiet', this.quiet);
    this.longestStep = archive.number('longestStep', this.longestStep);
    this.longestQuiet = archive.number('longestQuiet', this.longestQuiet);
    this.unseen = archive.number('unseen', this.unseen);
    this.forced = archive.flag('forced', this.forced);
    this.pace = archive.number('pace', this.pace);
  }

  /** The gap to the next sample, from one that is this far ahead. */
  private gapAfter(ahead: number, cap: number): number {
    const { longestQuiet } = this;
    const quiet = this.quiet + ahead;
    const share = this.forced && this.pace === 0 ? FINE : COARSE;
    const gap = share * Math.max(longestQuiet, quiet - longestQuiet);
    return quiet < PATIENCE * longestQuiet ? gap : Math.max(gap, FREE_SHARE * cap);
  }

  /** Takes the sample at t. One from before the last disturbance shows if forcing has gone off. */
  private startSampling(t: number, direction: number, y: V): void {
    const { space, terms } = this.context;
    const { samples, unseen } = this;
    const f = (this.f ??= sumTerms(space, terms));
    while (samples.length < 2) samples.push(space.create());
    this.unseen = 0;
    if (this.forced || unseen === 0) return void f(t, y, samples[0]);
    f(t - direction * (this.quiet + unseen - this.longestQuiet / 2), y, samples[0]);
    this.forced = this.sample(t, y) > 0;
  }

  /** Takes a sample, and returns its distance from the last, or 0 if f is not valid there. */
  private sample(t: number, y: V): number {
    const { space, weights } = this.context;
    const [earlier, later] = this.samples;
    this.f?.(t, y, later);
    space.linearSum(earlier, 1, later, -1, earlier);
    this.samples.reverse();
    return space.norm(earlier, weights) || 0;
  }
}
