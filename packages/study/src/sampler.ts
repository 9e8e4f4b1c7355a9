import { InputError } from '@gnomon-ode/core';
import { isList } from '@gnomon-ode/core/internal';
import type { Integrator, Options } from '@gnomon-ode/gnomon';

/** Times in the order of integration. An array is one. */
export interface Schedule {
  readonly length: number;
  at(index: number): number | undefined;
}

export type RowSink = (t: number, y: Float64Array) => void;

/** Every `interval` from the start, and the end. */
export function evenTimes([start, end]: readonly number[], interval: number): Schedule {
  const last = start === end ? 0 : Math.ceil((Math.abs(end - start) / interval) * (1 - 1e-12));
  const step = Math.sign(end - start) * interval;
  // Rounding makes three tenths 0.3, unless it would move the time by a visible share of a step.
  const tidy = (t: number): number => {
    const short = Number(t.toPrecision(15));
    return Math.abs(short - t) < 1e-6 * interval ? short : t;
  };
  return {
    length: last + 1,
    at: (k) => (k === last ? end : k === 0 ? start : tidy(start + k * step)),
  };
}

/** Hands over the state at each time of a schedule, and at each step end if asked, as a run goes. */
export class Sampler {
  private next: number = 0;
  private readonly direction: number;

  constructor(
    [start, end]: readonly number[],
    private readonly times: Schedule,
    private readonly everyStep: boolean,
    private readonly sink: RowSink,
  ) {
    this.direction = end < start ? -1 : 1;
  }

  /** Leaves out the times up to `t`, and returns the last of them. */
  skipTo(t: number): number | undefined {
    while (this.isDue(t)) this.next++;
    return this.next > 0 ? this.times.at(this.next - 1) : undefined;
  }

  /** Call it at the start and after each step. */
  sample(integrator: Integrator): void {
    const { t } = integrator;
    let time: number | undefined;
    while (this.isDue(t)) {
      time = this.times.at(this.next++) as number;
      this.sink(time, time === t ? integrator.y : integrator.interpolate(time));
    }
    if (this.everyStep && time !== t) this.sink(t, integrator.y);
  }

  private isDue(t: number): boolean {
    const { times, next } = this;
    return next < times.length && (t - (times.at(next) as number)) * this.direction >= 0;
  }
}

const MOST_TIMES: number = 1e9;

/**
 * The sampler of the rows that the options ask for, or of a row every `interval` if that is given.
 * With `saveAt: 'end'` it gives none. The returned options are those to integrate with.
 */
export function rowSampler(
  tspan: readonly number[],
  own: Options,
  interval: number | undefined,
  sink: RowSink,
): { sampler: Sampler; saveAt: Options['saveAt']; options: Options } {
  const options = interval === undefined ? own : { ...own, saveAt: undefined };
  const { saveAt = interval === undefined ? 'steps' : undefined } = options;
  // The library checks the problem and the options later.
  const span = isList(tspan) ? tspan : [];
  const listed = isList(saveAt) ? Array.from(saveAt as ArrayLike<number>) : [];
  const times = interval === undefined ? listed : evenTimes(span, interval);
  if (times.length > MOST_TIMES && Number.isFinite(span[1])) {
    throw new InputError('--save-every', `it means more than ${MOST_TIMES} rows.`);
  }
  return { sampler: new Sampler(span, times, saveAt === 'steps', sink), saveAt, options };
}
