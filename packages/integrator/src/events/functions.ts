import { InputError, type IntegrationErrorCode, type VectorSpace } from '@gnomon-ode/core';
import { describeValue, toArray } from '@gnomon-ode/core/internal';

/** An event's `when`, as the search sees it. */
export interface WatchedEvent<V> {
  /** Its position in the option `events`. */
  readonly index: number;
  readonly when: (t: number, y: V) => unknown;
  readonly direction: number;
  readonly changesState: boolean;
}

/** Ends the run. */
export type Fail = (code: IntegrationErrorCode, detail: string) => never;

/** The event functions of a run, whose values are checked. */
export class EventFunctions<V> {
  /** The largest magnitude that each has had. */
  readonly peak: Float64Array;

  constructor(
    readonly events: readonly WatchedEvent<V>[],
    private readonly space: VectorSpace<V>,
    private readonly fail: Fail,
  ) {
    this.peak = new Float64Array(events.length);
  }

  evaluate(t: number, y: V, values: Float64Array): void {
    const { events, peak } = this;
    let invalid = -1;
    for (let i = 0; i < values.length; i++) {
      const value = events[i].when(t, y);
      if (typeof value !== 'number') {
        const reason = `returned ${describeValue(value)}; expected a number that crosses zero.`;
        throw new InputError(`events[${events[i].index}].when`, reason);
      }
      if (Number.isNaN(value)) invalid = events[i].index;
      values[i] = value;
      if (Math.abs(value) > peak[i] && Number.isFinite(value)) peak[i] = Math.abs(value);
    }
    invalid = this.space.maximum(invalid);
    if (invalid >= 0) this.fail('non-finite', `events[${invalid}].when gave NaN at t = ${t}.`);
  }

  /** The values at a state that is not on the solution, and may lie outside a function's domain. */
  probe(t: number, y: V, values: Float64Array): void {
    for (let i = 0; i < values.length; i++) values[i] = this.events[i].when(t, y) as number;
  }

  /**
   * Writes how far each function moves from `values` when the state is slightly off.
   * @param y Is overwritten.
   * @param offset How far off a component may be, given its value and its index.
   */
  sensitivity(
    t: number,
    y: V,
    values: Float64Array,
    offset: (value: number, i: number) => number,
    out: Float64Array,
  ): void {
    const { space } = this;
    // Unequal shares, so that they do not cancel in a difference of two components.
    space.write(
      y,
      toArray(space, y).map((value, i) => value + offset(value, i) * (1 + ((i * 0.618034) % 1))),
    );
    this.probe(t, y, out);
    for (let i = 0; i < out.length; i++) out[i] = Math.abs(out[i] - values[i]) || 0;
  }
}
