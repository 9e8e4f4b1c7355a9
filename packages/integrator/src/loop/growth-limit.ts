import { sumTerms, type Archive, type Derivative, type StepperContext } from '@gnomon-ode/core';

/** A step this many times shorter than the longest before it marks a disturbance. */
const COLLAPSE: number = 2;
/** The least number of steps in a quiet stretch as long as the longest so far. */
const STEPS_PER_STRETCH: number = 12;
/** A step may be this share of the time for which the next disturbance is overdue. */
const OVERDUE_SHARE: number = 0.25;
/** After this many times the longest stretch, the disturbances are taken to have ended. */
const PATIENCE: number = 8;
/** While no disturbance is expected, this share of the default limit on the step is always allowed. */
const FREE_SHARE: number = 0.01;

/**
 * Keeps steps from growing over recurring forcing. Where the solution is quiet, as photochemistry
 * is at night, the error estimate of an implicit method allows any step, and one that ends in the
 * next night passes it. So steps stay short beside the quiet stretches seen so far, and grow only
 * by a fixed ratio beyond them. Until f has been seen to depend on t, a longer step is allowed if
 * samples of f at that spacing are all equal.
 */
export class GrowthLimit<V> {
  /** The time since the last disturbance, or since the start, and the longest step in it. */
  private quiet: number = 0;
  private longestStep: number = 0;
  /** The longest time between two disturbances. */
  private longestQuiet: number = 0;

  /** f has been seen to depend on t. */
  private forced: boolean = false;
  private sampler: { f: Derivative<V>; first: V; next: V } | undefined = undefined;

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
    let reach = this.spacing(this.quiet, cap);
    if (reach >= size || this.forced) return Math.min(reach, size);
    const { f, first, next } = (this.sampler ??= this.createSampler());
    const { space, weights } = this.context;
    f(t, y, first);
    for (; reach < size; reach += this.spacing(this.quiet + reach, cap)) {
      f(t + Math.sign(h) * reach, y, next);
      space.linearSum(next, 1, next, -1, first);
      this.forced = space.norm(next, weights) > 0;
      if (this.forced) return reach;
    }
    return size;
  }

  /** Sees the magnitude of an accepted step, which may have been cut short to land on a time. */
  record(size: number, lands: boolean): void {
    if (!lands && COLLAPSE * size < this.longestStep) {
      this.longestQuiet = Math.max(this.longestQuiet, this.quiet);
      this.quiet = this.longestStep = 0;
    }
    this.quiet += size;
    this.longestStep = Math.max(this.longestStep, size);
  }

  persist(archive: Archive): void {
    this.quiet = archive.number('quiet', this.quiet);
    this.longestStep = archive.number('longestStep', this.longestStep);
    this.longestQuiet = archive.number('longestQuiet', this.longestQuiet);
    this.forced = archive.flag('forced', this.forced);
  }

  /** How far f may go unseen after this long a quiet stretch. */
  private spacing(quiet: number, cap: number): number {
    const { longestQuiet } = this;
    const own = Math.max(longestQuiet / STEPS_PER_STRETCH, OVERDUE_SHARE * (quiet - longestQuiet));
    return quiet < PATIENCE * longestQuiet ? own : Math.max(own, FREE_SHARE * cap);
  }

  private createSampler(): { f: Derivative<V>; first: V; next: V } {
    const { space, terms } = this.context;
    return { f: sumTerms(space, terms), first: space.create(), next: space.create() };
  }
}
