import type { Term } from '@gnomon-ode/core';

type Timed<A extends unknown[], R> = (t: number, ...rest: A) => R;

/** Lets the fast term see another time than its integrator does, as extMIS needs. */
export class Clock {
  private from: number = 0;
  private start: number = 0;
  private end: number = 0;
  private rate: number = 1;

  /** While the integrator goes from `from` to `to`, the term's time goes from `start` to `end`. */
  set(from: number, to: number, start: number, end: number): void {
    this.from = from;
    this.start = start;
    this.end = end;
    this.rate = to === from ? 0 : (end - start) / (to - from);
  }

  /** The term, with this clock in every function of time. */
  retime<V>(term: Term<V>): Term<V> {
    const { jacobian, jacobianTimes, spectralRadius, members } = term;
    return {
      ...term,
      evaluate: this.wrap(term.evaluate),
      addTo: undefined,
      members: members?.map((member) => this.retime(member)),
      jacobian: jacobian && this.wrap(jacobian),
      jacobianTimes: jacobianTimes && this.wrap(jacobianTimes),
      spectralRadius: spectralRadius && this.wrap(spectralRadius),
    };
  }

  /** Rounding must not take it past the end, which may be that of the whole span. */
  private read(t: number): number {
    const time = this.start + this.rate * (t - this.from);
    return this.end > this.start ? Math.min(time, this.end) : Math.max(time, this.end);
  }

  private wrap<A extends unknown[], R>(callback: Timed<A, R>): Timed<A, R> {
    return (t, ...rest) => callback(this.read(t), ...rest);
  }
}
