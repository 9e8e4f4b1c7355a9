import type { Archive } from '@gnomon-ode/core';
import type { WatchedEvent } from './functions.js';

/**
 * The side of zero that each event function is on. One that sits on a root has no sign of its own,
 * and is called parked until it grows beyond its rounding noise.
 */
export class EventSigns {
  /** The last value of each function, or 0 if it is parked. */
  readonly low: Float64Array;
  /** How large a parked function must grow before its sign counts. */
  readonly noise: Float64Array;
  /**
   * The side that a parked function counts as being on, so that leaving on the other side is a
   * crossing. It is 0 at the start and after the function's own event, where either side is none.
   */
  readonly side: Float64Array;
  /** The value of a parked function at the last root. */
  private readonly atRoot: Float64Array;

  constructor(private readonly events: readonly WatchedEvent<never>[]) {
    this.low = new Float64Array(events.length);
    this.noise = new Float64Array(events.length);
    this.atRoot = new Float64Array(events.length);
    this.side = new Float64Array(events.length);
  }

  /** Whether the event fires when its function leaves this side. */
  firesFrom(i: number, side: number): boolean {
    return side !== 0 && this.events[i].direction * side <= 0;
  }

  /** Whether going on to `value` fires the event. Signs are compared, since products underflow. */
  crosses(i: number, value: number): boolean {
    const from = Math.sign(this.low[i]);
    if (from !== 0) return from * value <= 0 && this.firesFrom(i, from);
    return this.side[i] * value < -this.noise[i] && this.firesFrom(i, this.side[i]);
  }

  /** Goes on to `value`, and returns whether the function has just left its root. */
  moveTo(i: number, value: number): boolean {
    const from = Math.sign(this.low[i]);
    if (Math.abs(value) <= this.noise[i]) {
      if (from !== 0) this.park(i, -from, this.noise[i]);
      return false;
    }
    this.low[i] = value;
    this.noise[i] = 0;
    return from === 0;
  }

  park(i: number, side: number, noise: number): void {
    this.low[i] = 0;
    this.side[i] = side;
    this.noise[i] = noise;
  }

  /**
   * Notes the value at a root. A function that has stayed parked since the last root takes the side
   * that it has moved to, or two switches on one threshold would lose each other.
   */
  noteRoot(i: number, value: number, stayedParked: boolean, rounding: number): void {
    const change = value - this.atRoot[i];
    if (stayedParked && Math.abs(change) > rounding) this.side[i] = Math.sign(change);
    this.atRoot[i] = value;
  }

  copy(other: EventSigns): void {
    this.low.set(other.low);
    this.noise.set(other.noise);
    this.side.set(other.side);
    this.atRoot.set(other.atRoot);
  }

  persist(archive: Archive): void {
    archive.array('low', this.low);
    archive.array('noise', this.noise);
    archive.array('atRoot', this.atRoot);
    archive.array('side', this.side);
  }
}
