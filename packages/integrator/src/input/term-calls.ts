import {
  InputError,
  RetryStep,
  type Archive,
  type Derivative,
  type TermFunction,
  type VectorSpace,
} from '@gnomon-ode/core';
import type { DirectCalls } from '@gnomon-ode/core/internal';
import { adoptResult, refusable } from './callback-results.js';
import type { TimeWindow } from './time-window.js';

/** How a term treats its output, which its first valid call shows. */
const UNTRIED: number = 0;
const WRITES_ALL: number = 1;
const NEEDS_ZEROS: number = 2;

/** The one gate between steppers and a user's term. It counts calls, and tames their results. */
export class TermCalls<V> implements DirectCalls<V> {
  calls: number = 0;
  /** When the term first made a non-finite value from finite input, while it was watched. */
  faultTime: number | undefined = undefined;
  /** The last `RetryStep` that the term threw while it was watched. */
  refusal: RetryStep | undefined = undefined;
  private watching: boolean = false;
  private habit: number = UNTRIED;

  constructor(
    readonly name: string,
    private readonly space: VectorSpace<V>,
    private readonly window: TimeWindow<V>,
    readonly term: TermFunction<V>,
  ) {
    (this.evaluate as { direct?: DirectCalls<V> }).direct = this;
  }

  readonly evaluate: Derivative<V> = (t, y, out) => {
    const { window } = this;
    if (t > window.latest || t < window.earliest) window.extrapolate(this.evaluate, t, y, out);
    else if (this.habit === WRITES_ALL && !this.watching) this.call(t, y, out);
    else this.callWithCare(t, y, out);
  };

  allows(a: number, b: number): boolean {
    const { earliest, latest } = this.window;
    const inside = a >= earliest && a <= latest && b >= earliest && b <= latest;
    return inside && this.habit === WRITES_ALL && !this.watching;
  }

  adopt(out: V, result: unknown): void {
    adoptResult(this.space, out, result, this.name);
  }

  recover(out: V, error: unknown): void {
    if (!(error instanceof RetryStep)) throw error;
    // NaN reaches the next norm, and so every rank, with no stepper left half way.
    this.space.fill(out, NaN);
    if (this.watching) this.refusal ??= error;
  }

  watch(watching: boolean): void {
    this.watching = watching;
    this.faultTime = this.refusal = undefined;
  }

  /** A call that leaves no trace in the run. */
  sample(t: number, y: V, out: V): void {
    this.space.fill(out, 0);
    this.call(t, y, out);
    this.calls--;
  }

  /** Counts calls of another form of the same term, and turns its `RetryStep` into `refuse`. */
  counted<A extends unknown[]>(
    callback: (...args: A) => void,
    refuse: (...args: A) => void,
  ): (...args: A) => void {
    const call = refusable(callback, refuse);
    return (...args) => {
      this.calls++;
      call(...args);
    };
  }

  persist(archive: Archive<V>): void {
    this.habit = archive.number('habit', this.habit);
  }

  private call(t: number, y: V, out: V): void {
    const { term } = this;
    this.calls++;
    try {
      const result = term(t, y, out);
      if (result !== undefined) this.adopt(out, result);
    } catch (error) {
      this.recover(out, error);
    }
  }

  private callWithCare(t: number, y: V, out: V): void {
    const { space } = this;
    if (this.habit === UNTRIED) {
      this.learnHabit(t, y, out);
    } else {
      if (this.habit === NEEDS_ZEROS) space.fill(out, 0);
      this.call(t, y, out);
    }
    if (this.watching && Number.isFinite(space.dot(y, y)) && !(space.dot(out, out) < Infinity)) {
      this.faultTime ??= t;
    }
  }

  /** Output buffers are reused, so a term that skips entries, or adds to them, gets them zeroed. */
  private learnHabit(t: number, y: V, out: V): void {
    const { space } = this;
    space.fill(out, NaN);
    this.call(t, y, out);
    if (!Number.isNaN(space.dot(out, out))) {
      this.habit = WRITES_ALL;
      return;
    }
    space.fill(out, 0);
    this.call(t, y, out);
    const size = space.dot(out, out);
    if (Number.isNaN(size)) return;
    if (size === 0 && (this.term.length === 1 || this.term.length === 2)) {
      const reason = 'it neither takes a third argument to write to, nor returns an array.';
      throw new InputError(this.name, reason);
    }
    this.habit = NEEDS_ZEROS;
  }
}
