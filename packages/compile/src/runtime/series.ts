import { type SeriesData, seriesData } from '@gnomon-ode/integrator/internal';
import type { Externals } from '@gnomon-ode/kernels/internal';
import type { Series } from '../readings.js';

/** The derivative of a time series. At a sample it is that of the interval which begins there. */
function slopeAt({ times, values, between, slopes }: SeriesData, t: number): number {
  let [i, end] = [0, times.length - 1];
  if (between === 'hold' || !(t >= times[0] && t < times[end])) return 0;
  while (end - i > 1) {
    const middle = (i + end) >> 1;
    if (times[middle] <= t) i = middle;
    else end = middle;
  }
  const width = times[end] - times[i];
  const secant = (values[end] - values[i]) / width;
  if (slopes === undefined) return secant;
  const x = (t - times[i]) / width;
  return (
    secant + (1 - x) * (1 - 3 * x) * (slopes[i] - secant) + x * (3 * x - 2) * (slopes[end] - secant)
  );
}

/** The host function 2k is the series k, and 2k + 1 is its derivative. */
export function seriesExternals(series: readonly Series[]): Externals {
  return (index, t) =>
    index % 2 === 0
      ? series[index >> 1](t)
      : slopeAt(seriesData(series[index >> 1]) as SeriesData, t);
}
