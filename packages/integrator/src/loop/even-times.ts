import { timeResolution } from './time-arithmetic.js';

/** A list of times that need not be stored. */
export interface TimeList {
  readonly length: number;
  at(index: number): number;
}

/** start + k × interval, without the rounding error that makes 3 × 0.1 differ from 0.3. */
export function nthTime(start: number, k: number, interval: number): number {
  const t = start + k * interval;
  if (k === 0 || Number.isInteger(t)) return t;
  const short = Number(t.toPrecision(13));
  const allowed = Math.min(timeResolution(start, k * interval), 1e-6 * Math.abs(interval));
  return Math.abs(short - t) <= allowed ? short : t;
}

/** The times from the start at this interval, and then the end. */
export function evenTimes([start, end]: readonly number[], interval: number): TimeList {
  const last = Math.ceil((Math.abs(end - start) / interval) * (1 - 1e-12));
  const step = Math.sign(end - start) * interval;
  return { length: last + 1, at: (k) => (k === last ? end : nthTime(start, k, step)) };
}
