import { sumTerms, type Archive, type Derivative, type StepperContext } from '@gnomon-ode/core';

/** A step this many times shorter than the longest before it marks a disturbance. */
const COLLAPSE: number = 2;
/** The gap between samples of f, as a share of the quiet time: as a rule, and with forcing that goes off. */
const COARSE: number = 1 / 4;
const FINE: number = 1 / 12;
/** A step of up to this many gaps needs no sample, as its own end is nearly one. */
const STRETCH: number = 1.25;
/** After this many times the longest quiet stretch, the disturbances are taken to have ended. */
const PATIENCE: number = 8;
/** While no disturbance is expected, this share of the default limit on the step needs no samples. */
const FREE_SHARE: number = 0.01;
/** Forcing sets in where f changes with t this many times faster than between the samples before. */
const ONSET: number = 30;
/** The present rate of that change is measured over this share of a gap. */
const NEAR: number = 1 / 64;

/**
 * Keeps steps from growing over recurring forcing. Where the solution is quiet, as photochemistry
 * is at night, the error estimate of an implicit method allows any step, and one that ends in the
 * next night passes it. So before a step that is long beside the quiet stretches seen so far, f is
 * sampled along it with y held fixed, and the step ends where forcing sets in or goes off.
 */
export class GrowthLimit<V> {
  /** The time since the last disturbance, or since the start, and the longest step in it. */
  private quiet: number = 0;
  private longestStep: number = 0;
  /** The longest time between two disturbances. */
  private longestQuiet: number = 0;
  /** How long ago the middle of that stretch was, or the first step; 0 once f was sampled there. */
  private unseen: number = 0;
  /** f has been seen to depend on t. */
  private forced: boolean = false;
  /** It has also been seen not to, between two samples. */
  private intermittent: boolean = false;
  private f: Derivative<V> | undefined = undefined;
  /** The last sample, room for the next, and the sample at the start of the step. */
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
    if (STRETCH * this.gapAfter(0, cap) >= size) return size;
    const direction = Math.sign(h);
    this.startSampling(t, direction, y);
    let gap = this.gapAfter(0, cap);
    // The rate at which f changes with t.
    let pace = NaN;
    for (let reach = gap; reach < size; reach += gap = this.gapAfter(reach, cap)) {
      let before = pace;
      pace = this.sample(t + direction * reach, y) / gap;
      this.forced ||= pace > 0;
      this.intermittent ||= this.forced && pace === 0;
      if (pace > 0 && this.intermittent) return reach;
      if (pace > 0 && Number.isNaN(before)) before = this.paceAt(t, direction * NEAR * gap, y);
      if (pace > ONSET * before) return reach;
    }
    return size;
  }

  /** Sees the magnitude of an accepted step, which may have been cut short to land on a time. */
  record(size: number, lands: boolean): void {
    if (!lands && COLLAPSE * size < this.longestStep) {
      if (this.quiet > this.longestQuiet) this.unseen = this.quiet / 2;
      this.longestQuiet = Math.max(this.longestQuiet, this.quiet);
      this.quiet = this.longestStep = 0;
    }
    if (this.unseen > 0) this.unseen += size;
    else if (this.quiet === 0 && this.longestQuiet === 0) this.unseen = size / 2;
    this.quiet += size;
    this.longestStep = Math.max(this.longestStep, size);
  }

  persist(archive: Archive): void {
    this.quiet = archive.number('quiet', this.quiet);
    this.longestStep = archive.number('longestStep', this.longestStep);
    this.longestQuiet = archive.number('longestQuiet', this.longestQuiet);
    this.unseen = archive.number('unseen', this.unseen);
    this.forced = archive.flag('forced', this.forced);
    this.intermittent = archive.flag('intermittent', this.intermittent);
  }

  /** The gap to the next sample, from one that is this far ahead. */
  private gapAfter(ahead: number, cap: number): number {
    const { longestQuiet } = this;
    const quiet = this.quiet + ahead;
    const share = this.intermittent ? FINE : COARSE;
    const gap = share * Math.max(longestQuiet, quiet - longestQuiet);
    return quiet < PATIENCE * longestQuiet ? gap : Math.max(gap, FREE_SHARE * cap);
  }

  /** Takes the sample at t. An earlier one shows if forcing has gone off. */
  private startSampling(t: number, direction: number, y: V): void {
    const { space, terms } = this.context;
    const { samples, unseen } = this;
    const f = (this.f ??= sumTerms(space, terms));
    while (samples.length < 3) samples.push(space.create());
    this.unseen = 0;
    if (this.forced || unseen === 0) f(t, y, samples[0]);
    else {
      f(t - direction * unseen, y, samples[0]);
      this.forced = this.sample(t, y) > 0;
    }
    space.copy(samples[2], samples[0]);
  }

  /** The rate of change just after t, once the first sample ahead has been taken. */
  private paceAt(t: number, near: number, y: V): number {
    const { space, weights } = this.context;
    const [, change, start] = this.samples;
    this.f?.(t + near, y, change);
    space.linearSum(change, 1, change, -1, start);
    return space.norm(change, weights) / Math.abs(near) || 0;
  }

  /** Takes a sample, and returns its distance from the last, or 0 if f is not valid there. */
  private sample(t: number, y: V): number {
    const { space, weights } = this.context;
    const { samples } = this;
    const [earlier, later] = samples;
    this.f?.(t, y, later);
    space.linearSum(earlier, 1, later, -1, earlier);
    samples[0] = later;
    samples[1] = earlier;
    return space.norm(earlier, weights) || 0;
  }
}
