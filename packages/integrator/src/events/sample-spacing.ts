import type { Archive } from '@gnomon-ode/core';

/** How far a sample may miss its prediction, as a share of the function's distance from zero. */
const ALLOWED_MISS: number = 0.1;
/** With faster growth, one interval could span both edges of a square wave. */
const MAX_GROWTH: number = 2;
const SAFETY: number = 0.8;
/** The first distance, as a share of the first step. Growing from so far below avoids aliasing. */
const FIRST_SHARE: number = 1e-3;
/** After a root or a jump, the distance starts at this share of the last one. */
const RESTART_SHARE: number = 1 / 8;
/** A parabola that comes closer to zero than this share of the samples only touches it. */
const TOUCHING: number = 1e-12;

/**
 * Step-size control for the event functions, which may vary much faster than the solution. Each
 * sample is compared with the parabola through the three before it. If they differ by much, or
 * the parabola dips across zero between two samples, an earlier sample is taken first.
 */
export class SampleSpacing {
  /** The time from the last sample to the next, or 0 until a step sets its scale. */
  distance: number = 0;
  /** For each function, its last value and the divided differences that end there. */
  private readonly value: Float64Array;
  private readonly slope: Float64Array;
  private readonly bend: Float64Array;
  /** The last interval; 0 if there was none. */
  private lastGap: number = 0;
  /** The largest miss of the last sample that was judged, over the miss allowed. */
  private miss: number = 0;

  constructor(count: number) {
    this.value = new Float64Array(count);
    this.slope = new Float64Array(count);
    this.bend = new Float64Array(count);
  }

  /** Forgets the samples, but not their scale, unless `afresh`. */
  restart(values: Float64Array, afresh: boolean): void {
    this.value.set(values);
    this.slope.fill(0);
    this.bend.fill(0);
    this.lastGap = 0;
    this.distance = afresh ? 0 : this.distance * RESTART_SHARE;
  }

  /** The time to the next sample in a step of this size. */
  propose(step: number): number {
    if (this.distance === 0) return FIRST_SHARE * step;
    return this.lastGap === 0 ? Math.min(this.distance, step / 4) : this.distance;
  }

  /**
   * The share of the interval `gap` that can be trusted to hold at most one root of each function.
   * @param negligible For each function, the magnitude below which its shape does not matter.
   */
  judge(values: Float64Array, gap: number, negligible: Float64Array): number {
    const { value, slope, bend, lastGap } = this;
    let share = 1;
    this.miss = 0;
    if (lastGap === 0) return share;
    for (let i = 0; i < values.length; i++) {
      const size = Math.max(Math.abs(value[i]), Math.abs(values[i]));
      const newSlope = (values[i] - value[i]) / gap;
      const newBend = (newSlope - slope[i]) / (gap + lastGap);
      const error = Math.abs(newBend - bend[i]) * gap * (gap + lastGap);
      if (!(size > negligible[i] && error < Infinity)) continue;
      this.miss = Math.max(this.miss, error / (ALLOWED_MISS * size));
      if (Math.sign(value[i]) !== Math.sign(values[i])) continue;
      // A function with a corner, such as a distance, may have crossed zero and come back.
      if (error > Math.abs(values[i])) share = Math.min(share, 0.5);
      const turn = 0.5 - newSlope / (2 * newBend * gap);
      if (!(turn > 0.01 && turn < 0.99)) continue;
      const nearest = Math.sign(value[i]) * (value[i] - newBend * (turn * gap) ** 2);
      if (nearest - error < -TOUCHING * size) share = Math.min(share, turn);
    }
    return this.miss > 1 ? Math.min(share, 0.5) : share;
  }

  /**
   * Adds the sample that was judged last.
   * @param largest Takes the largest of a number over the ranks.
   */
  accept(values: Float64Array, gap: number, largest: (x: number) => number): void {
    const { value, slope, bend, lastGap } = this;
    for (let i = 0; i < values.length; i++) {
      const newSlope = (values[i] - value[i]) / gap;
      bend[i] = lastGap === 0 ? 0 : (newSlope - slope[i]) / (gap + lastGap);
      slope[i] = newSlope;
      value[i] = values[i];
    }
    this.lastGap = gap;
    this.distance =
      gap * Math.max(0.5, Math.min(MAX_GROWTH, SAFETY / Math.cbrt(largest(this.miss))));
  }

  persist(archive: Archive): void {
    this.distance = archive.number('distance', this.distance);
    this.lastGap = archive.number('lastGap', this.lastGap);
    archive.array('value', this.value);
    archive.array('slope', this.slope);
    archive.array('bend', this.bend);
  }
}
