import { InputError } from '@gnomon-ode/core';
import { check, type Check } from '@gnomon-ode/core/internal';
import { indexAfter } from '../loop/time-arithmetic.js';
import { monotoneSlopes } from './monotone-slopes.js';

/** The options of `timeSeries`. */
export interface TimeSeriesOptions {
  /**
   * `linear` (the default) joins the samples by straight lines. `hold` keeps each value until the
   * next time. `cubic` has a continuous slope and never overshoots the samples, as SciPy's PCHIP.
   */
  between?: 'linear' | 'hold' | 'cubic';
}

/** Measured values as a function of time. Outside its times, it keeps the first or last value. */
export interface TimeSeries {
  (t: number): number;
  /** The times of the samples. */
  readonly times: Float64Array;
}

/** All that defines a time series. */
export interface SeriesData {
  readonly times: Float64Array;
  readonly values: Float64Array;
  readonly between: Required<TimeSeriesOptions>['between'];
  /** For `cubic`, the slope at each sample. */
  readonly slopes: Float64Array | undefined;
}

/** A registered symbol, so that a series is recognised by another copy of the library too. */
const DATA: unique symbol = Symbol.for('gnomon-ode.timeSeries');

/** The samples behind `value`, if it is a time series. */
export function seriesData(value: unknown): SeriesData | undefined {
  return typeof value === 'function' ? (value as { [DATA]?: SeriesData })[DATA] : undefined;
}

const checkNumbers: Check = check.listOf(check.finite);
const checkOptions: Check = check.fields({ between: check.oneOf('linear', 'hold', 'cubic') });

function checkSamples(times: ArrayLike<number>, values: ArrayLike<number>): void {
  checkNumbers(times, 'times');
  checkNumbers(values, 'values');
  if (times.length === 0) throw new InputError('times', 'is empty.');
  if (values.length !== times.length) {
    throw new InputError('values', `has ${values.length} entries for ${times.length} times.`);
  }
  for (let i = 1; i < times.length; i++) {
    if (times[i] > times[i - 1]) continue;
    throw new InputError(
      `times[${i}]`,
      `${times[i]} follows ${times[i - 1]}: the times must increase.`,
    );
  }
}

/** Set only while `seriesReadAt` runs. */
let listener: ((data: SeriesData, t: number) => void) | undefined;

/** The series that `action` evaluates at the time `t`. */
export function seriesReadAt(t: number, action: () => void): SeriesData[] {
  const read: SeriesData[] = [];
  const outer = listener;
  listener = (data, time) => void (time === t && !read.includes(data) && read.push(data));
  try {
    action();
  } finally {
    listener = outer;
  }
  return read;
}

function interpolating(data: SeriesData): (t: number) => number {
  const { times, values, between, slopes } = data;
  const last = times.length - 1;
  // Successive calls nearly always fall in the same interval.
  let i = 0;
  return (t) => {
    listener?.(data, t);
    if (t <= times[0]) return values[0];
    if (!(t < times[last])) return t >= times[last] ? values[last] : NaN;
    if (t < times[i] || t >= times[i + 1]) i = indexAfter(times, t) - 1;
    if (between === 'hold') return values[i];
    const width = times[i + 1] - times[i];
    const rise = values[i + 1] - values[i];
    const x = (t - times[i]) / width;
    if (slopes === undefined) return values[i] + x * rise;
    const bend = (1 - x) * (width * slopes[i] - rise) - x * (width * slopes[i + 1] - rise);
    return values[i] + x * (rise + (1 - x) * bend);
  };
}

/**
 * A function of time from samples. As a field of a problem's `params`, it makes the solver stop
 * wherever it is not smooth, so that no sample is missed.
 */
export function timeSeries(
  t: ArrayLike<number>,
  values: ArrayLike<number>,
  options: TimeSeriesOptions = {},
): TimeSeries {
  checkSamples(t, values);
  checkOptions(options, 'options');
  const { between = 'linear' } = options;
  const samples = { times: Float64Array.from(t), values: Float64Array.from(values) };
  const slopes = between === 'cubic' ? monotoneSlopes(samples.times, samples.values) : undefined;
  const data: SeriesData = { ...samples, between, slopes };
  return Object.assign(interpolating(data), { times: samples.times.slice(), [DATA]: data });
}
