import { InputError } from '@gnomon-ode/core';
import { isList } from '@gnomon-ode/core/internal';
import type { Integrator, Options } from '@gnomon-ode/gnomon';
import { evenTimes } from '@gnomon-ode/integrator/internal';

/** Times in the order of integration. An array is one. */
export interface Schedule {
  readonly length: number;
  at(index: number): number | undefined;
}

export type RowSink = (t: number, y: Float64Array) => void;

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

/** The sampler of the rows that the options ask for. With `saveAt: 'end'` it gives none. */
export function rowSampler(
  tspan: readonly number[],
  options: Options,
  sink: RowSink,
): { sampler: Sampler; saveAt: Options['saveAt'] } {
  const { saveEvery: interval, saveAt = interval === undefined ? 'steps' : undefined } = options;
  // The library checks the problem and the options later.
  const span = isList(tspan) ? tspan : [];
  const listed = isList(saveAt) ? Array.from(saveAt as ArrayLike<number>) : [];
  const times = interval === undefined ? listed : evenTimes(span, interval);
  if (times.length > MOST_TIMES && Number.isFinite(span[1]) && interval !== 0) {
    throw new InputError('--save-every', `it means more than ${MOST_TIMES} rows.`);
  }
  return { sampler: new Sampler(span, times, saveAt === 'steps', sink), saveAt };
}
