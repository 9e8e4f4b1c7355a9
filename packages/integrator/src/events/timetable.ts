import { InputError, type Archive, type TimedEvent } from '@gnomon-ode/core';
import { nthTime } from '../loop/even-times.js';
import { MAX_IMPLIED_STEPS } from '../loop/step-budget.js';
import { indexAfter, nudge, timeResolution, timeWithin } from '../loop/time-arithmetic.js';

/** An event that repeats. Like every key here, `from` is a time multiplied by the direction. */
interface Repeat {
  readonly index: number;
  readonly from: number;
  readonly every: number;
}

/** The key of the first firing after `key`. */
function firingAfter({ from, every }: Repeat, key: number): number {
  let k = Math.max(0, Math.floor((key - from) / every) - 1);
  while (nthTime(from, k, every) <= key) k++;
  return nthTime(from, k, every);
}

/** When the timed events fire. The next one is found in logarithmic time. */
export class Timetable {
  /** The time of the next firing. It is infinite if none is left in the span. */
  next: number = 0;
  /** The time of the last firing. */
  firedAt: number = NaN;
  private readonly keys: Float64Array;
  private readonly indices: Int32Array;
  private readonly repeats: Repeat[] = [];
  /** All firings up to this key are past. */
  private passed: number = 0;
  private nextKey: number = 0;

  /** @param events The timed events, by their position in the option. */
  constructor(
    events: ReadonlyMap<number, TimedEvent<never>>,
    private readonly span: readonly number[],
    private readonly direction: number,
  ) {
    const listed: [key: number, index: number][] = [];
    for (const [index, event] of events) {
      if ('every' in event && event.every !== undefined) {
        this.repeats.push(
          this.checked({ index, every: event.every, from: direction * (event.from ?? span[0]) }),
        );
      } else if ('at' in event) {
        const times = typeof event.at === 'number' ? [event.at] : event.at;
        for (let k = 0; k < times.length; k++) listed.push([direction * times[k], index]);
      }
    }
    listed.sort(([a], [b]) => a - b);
    this.keys = Float64Array.from(listed, ([key]) => key);
    this.indices = Int32Array.from(listed, ([, index]) => index);
  }

  /** Starts at `t`. The events of that time are due, unless they have just fired. */
  start(t: number): void {
    if (t === this.firedAt) return;
    this.firedAt = NaN;
    this.passTo(nudge(this.direction * t, -1));
  }

  /** Goes on where another timetable of the same events stands. */
  continueFrom(other: Timetable): void {
    this.firedAt = other.firedAt;
    this.passTo(other.passed);
  }

  /** Adds the positions of the events that fire at `next` to `due`, and moves on. */
  take(due: number[]): void {
    const { keys, indices, nextKey, passed } = this;
    for (let k = indexAfter(keys, passed); keys[k] === nextKey; k++) due.push(indices[k]);
    for (const repeat of this.repeats)
      if (firingAfter(repeat, passed) === nextKey) due.push(repeat.index);
    this.firedAt = this.next;
    this.passTo(nextKey);
  }

  persist(archive: Archive): void {
    this.firedAt = archive.number('firedAt', this.firedAt);
    this.passTo(archive.number('passed', this.passed));
  }

  private passTo(key: number): void {
    const { keys, direction, span } = this;
    this.passed = key;
    this.nextKey = keys[indexAfter(keys, key)] ?? Infinity;
    for (const repeat of this.repeats)
      this.nextKey = Math.min(this.nextKey, firingAfter(repeat, key));
    // A time that misses the end by a rounding error stands for the end.
    const time = direction * this.nextKey + 0;
    const early = this.nextKey <= direction * span[1];
    this.next =
      early || this.nextKey === Infinity
        ? time
        : (timeWithin(time, span[0], span[1]) ?? direction * Infinity);
  }

  private checked(repeat: Repeat): Repeat {
    const [start, end] = this.span;
    const length = Number.isFinite(end) ? Math.abs(end - start) : 0;
    const least = Math.max(
      length / MAX_IMPLIED_STEPS,
      timeResolution(Math.abs(start) + Math.abs(repeat.from), length),
    );
    if (repeat.every > least) return repeat;
    throw new InputError(
      `events[${repeat.index}].every`,
      `${repeat.every} is too short for this time span.`,
    );
  }
}
