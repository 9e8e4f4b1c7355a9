import {
  InputError,
  type Archive,
  type EventDefinition,
  type IntegrationErrorCode,
  type VectorSpace,
} from '@gnomon-ode/core';
import { describeValue, toArray } from '@gnomon-ode/core/internal';
import { EventPileUp } from './pile-up.js';
import type { LastStep } from '../loop/last-step.js';
import { timeResolution } from '../loop/time-arithmetic.js';

/** Ends the run. */
type Fail = (code: IntegrationErrorCode, detail: string) => never;

const NO_CROSSING: number = -1;
const PROBE_GROWTH: number = 4;
/** The relative rounding error of an interpolated state. */
const ROUNDINGS: number = 64 * Number.EPSILON;
/** The most of a function's peak that can be noise. */
const MAX_NOISE: number = 1e-7;

/**
 * Finds sign changes of the event functions on the interpolant, earliest first. Every decision is
 * a maximum over the ranks, so all search in step.
 *
 * A function that sits on a root has no sign, and is parked: its entry of `low` is 0. Probes at
 * growing distances show the side that it leaves on, so even a flight within one step is seen.
 */
export class EventSearch<V> {
  /** Which events fire at the root that `next` found. */
  readonly firing: Int32Array;
  /** The search has got this far. */
  private time: number = 0;
  private low: Float64Array;
  private high: Float64Array;
  private middle: Float64Array;
  /** How large a parked function must grow before its sign counts. */
  private readonly noise: Float64Array;
  /** For each function that fired at the last root, the magnitude that is still noise there. */
  private readonly residual: Float64Array;
  /** The largest magnitude that each function has had. */
  private readonly peak: Float64Array;
  private probeFrom: number = 0;
  /** The distance of the next probe; -1 until a step sets its scale, and 0 for no probes. */
  private probeDistance: number = 0;
  private readonly pileUp: EventPileUp;

  constructor(
    private readonly events: readonly EventDefinition<V>[],
    private readonly space: VectorSpace<V>,
    private readonly last: LastStep<V>,
    private readonly scratch: V,
    private readonly fail: Fail,
  ) {
    const { length } = events;
    this.firing = new Int32Array(length);
    this.low = new Float64Array(length);
    this.high = new Float64Array(length);
    this.middle = new Float64Array(length);
    this.noise = new Float64Array(length);
    this.residual = new Float64Array(length);
    this.peak = new Float64Array(length);
    this.pileUp = new EventPileUp(length);
  }

  /** Starts from a new state. At the time of the last root, its events do not fire again. */
  start(t: number, y: V): void {
    const { low, noise, residual } = this;
    if (t !== this.time) {
      residual.fill(0);
      this.peak.fill(0);
      this.pileUp.reset();
    }
    this.evaluate(t, y, low);
    for (let i = 0; i < low.length; i++) {
      const parked = Math.abs(low[i]) <= residual[i];
      noise[i] = parked ? residual[i] : 0;
      if (parked) low[i] = 0;
    }
    this.time = t;
    this.beginProbes();
  }

  /** The next root in the last step, or `undefined` if the rest of the step has none. */
  next(): number | undefined {
    const { last } = this;
    while (this.time !== last.to) {
      const time = this.nextSampleTime();
      this.sample(time, this.high);
      if (this.earliest(this.high, 1) !== NO_CROSSING) return this.locate(time);
      this.residual.fill(0);
      this.moveTo(time, this.high);
    }
    return undefined;
  }

  persist(archive: Archive<V>): void {
    this.time = archive.number('time', this.time);
    this.probeFrom = archive.number('probeFrom', this.probeFrom);
    this.probeDistance = archive.number('probeDistance', this.probeDistance);
    archive.array('firing', this.firing);
    archive.array('low', this.low);
    archive.array('peak', this.peak);
    archive.array('noise', this.noise);
    archive.array('residual', this.residual);
    this.pileUp.persist(archive.section('pileUp'));
  }

  private beginProbes(): void {
    this.probeFrom = this.time;
    this.probeDistance = -1;
  }

  private nextSampleTime(): number {
    const { last } = this;
    const end = last.pieceEnd(this.time);
    if (this.probeDistance === 0 || last.h === 0) return end;
    if (this.space.maximum(this.low.includes(0) ? 1 : 0) === 0) {
      this.probeDistance = 0;
      return end;
    }
    if (this.probeDistance < 0) this.probeDistance = 4 * timeResolution(this.time, last.h);
    while (this.probeDistance <= Math.abs(this.time - this.probeFrom)) {
      this.probeDistance *= PROBE_GROWTH;
    }
    if (this.probeDistance >= Math.abs(end - this.probeFrom)) return end;
    const probe = this.probeFrom + Math.sign(last.h) * this.probeDistance;
    this.probeDistance *= PROBE_GROWTH;
    return probe;
  }

  private sample(t: number, values: Float64Array): void {
    if (t === this.last.to) return this.evaluate(t, this.last.after, values);
    this.last.stateAt(t, this.scratch);
    this.evaluate(t, this.scratch, values);
  }

  private evaluate(t: number, y: V, values: Float64Array): void {
    let invalid = -1;
    for (let i = 0; i < values.length; i++) {
      const value: unknown = this.events[i].when(t, y);
      if (typeof value !== 'number') {
        const reason = `returned ${describeValue(value)}; expected a number that crosses zero.`;
        throw new InputError(`events[${i}].when`, reason);
      }
      if (Number.isNaN(value)) invalid = i;
      values[i] = value;
      if (Math.abs(value) > this.peak[i] && Number.isFinite(value)) this.peak[i] = Math.abs(value);
    }
    invalid = this.space.maximum(invalid);
    if (invalid >= 0) this.fail('non-finite', `events[${invalid}].when gave NaN at t = ${t}.`);
  }

  /** Signs are compared, since a product of tiny values underflows. */
  private crosses(i: number, value: number): boolean {
    const from = this.low[i];
    if (from === 0 || (this.events[i].direction ?? 0) * Math.sign(from) > 0) return false;
    return from > 0 ? value <= 0 : value >= 0;
  }

  /** How far back from `values` towards `low` the earliest crossing lies, by linear estimate. */
  private earliest(values: Float64Array, lowWeight: number): number {
    let share = NO_CROSSING;
    for (let i = 0; i < values.length; i++) {
      if (!this.crosses(i, values[i])) continue;
      const own = values[i] === 0 ? 0 : 1 / (1 - lowWeight * (this.low[i] / values[i]));
      share = Math.max(share, values[i] === 0 ? 0 : own > 0 ? own : Number.MIN_VALUE);
    }
    return this.space.maximum(share);
  }

  private moveTo(time: number, values: Float64Array): void {
    const { low, noise } = this;
    let fallen = -1;
    for (let i = 0; i < low.length; i++) {
      if (Math.abs(values[i]) <= noise[i]) {
        low[i] = 0;
        continue;
      }
      if (low[i] === 0 && this.pileUp.fellThrough(i, values[i])) fallen = i;
      low[i] = values[i];
      noise[i] = 0;
    }
    this.time = time;
    if (this.probeDistance !== 0) this.failIfPiledUp(fallen);
  }

  private failIfPiledUp(index: number): void {
    const event = this.space.maximum(index);
    if (event >= 0) this.fail('event-accumulation', `It is events[${event}].`);
  }

  /** The Illinois rule, with a bisection every fourth round so that no function can stall it. */
  private locate(end: number): number {
    const resolution = timeResolution(end, this.last.h);
    let high = end;
    let lowWeight = 1;
    let lastMoved = 0;
    for (let round = 1; Math.abs(high - this.time) > resolution; round++) {
      const estimate = this.earliest(this.high, lowWeight);
      if (estimate <= 0) break;
      const margin = resolution / 2 / Math.abs(high - this.time);
      const share = round % 4 === 0 ? 0.5 : Math.min(Math.max(estimate, margin), 1 - margin);
      const time = high - share * (high - this.time);
      this.sample(time, this.middle);
      const moved = this.earliest(this.middle, 1) === NO_CROSSING ? -1 : 1;
      if (moved < 0) this.moveTo(time, this.middle);
      else {
        high = time;
        [this.high, this.middle] = [this.middle, this.high];
      }
      lowWeight = moved === lastMoved ? lowWeight * 2 ** -moved : 1;
      lastMoved = moved;
    }
    this.markFiring(high, resolution);
    return high;
  }

  /** Sets `residual` to how much each function moves when the state is off by some roundings. */
  private measureRounding(root: number): void {
    const { space, scratch, residual, high } = this;
    this.last.stateAt(root, scratch);
    const state = toArray(space, scratch);
    // Unequal shares, so that they do not cancel in a difference of two components.
    space.write(
      scratch,
      state.map((value, i) => value * (1 + ROUNDINGS * (1 + ((i * 0.618034) % 1)))),
    );
    // The nudged state may lie just outside a function's domain, so NaN is no fault here.
    for (let i = 0; i < residual.length; i++) {
      residual[i] = Math.abs(this.events[i].when(root, scratch) - high[i]) || 0;
    }
  }

  /** The root is the high end of the bracket, so the state there has just crossed. */
  private markFiring(root: number, resolution: number): void {
    const { low, high, firing, residual } = this;
    const share = Math.min(1, resolution / Math.abs(root - this.time));
    this.measureRounding(root);
    let chattering = -1;
    for (let i = 0; i < low.length; i++) {
      const crossed = this.crosses(i, high[i]);
      firing[i] = this.space.maximum(crossed ? 1 : 0);
      const blur = Math.abs(high[i]) + Math.abs(high[i] - low[i]) * share + residual[i];
      // A function that jumps across zero would count as noise for ever, but for the cap.
      residual[i] = crossed && blur < Infinity ? Math.min(2 * blur, MAX_NOISE * this.peak[i]) : 0;
      if (crossed) this.noise[i] = residual[i];
      if (!crossed || !this.events[i].apply) continue;
      if (this.pileUp.chatters(i, root, low[i], resolution)) chattering = i;
    }
    this.failIfPiledUp(chattering);
    this.probeDistance = 0;
    this.moveTo(root, high);
    this.beginProbes();
  }
}
