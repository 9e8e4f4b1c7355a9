import { timeSeries } from '@gnomon-ode/integrator';
import { seriesData, type SeriesData } from '@gnomon-ode/integrator/internal';

/** Where a time series stood in a value, and its samples. */
export type PlacedSeries = readonly [path: readonly string[], data: SeriesData];

/** As deep as a series can lie in the `params` of a member of an ensemble. */
const MAX_DEPTH: number = 6;

function isContainer(value: unknown): value is Record<string, unknown> {
  if (Array.isArray(value)) return typeof value[0] !== 'number';
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** The value without its time series, which are functions and cannot be cloned. Adds them to `found`. */
export function withoutSeries(
  value: unknown,
  found: PlacedSeries[],
  path: readonly string[] = [],
): unknown {
  const data = seriesData(value);
  if (data) return void found.push([path, data]);
  if (path.length === MAX_DEPTH || !isContainer(value)) return value;
  const before = found.length;
  const entries = Object.entries(value).map(([key, each]) => [
    key,
    withoutSeries(each, found, [...path, key]),
  ]);
  return found.length === before
    ? value
    : Object.assign(Array.isArray(value) ? [] : {}, Object.fromEntries(entries));
}

/** Puts the series back into the clone that a worker has received. */
export function restoreSeries(value: object, found: readonly PlacedSeries[]): void {
  const made = new Map<SeriesData, unknown>();
  for (const [path, data] of found) {
    const { times, values, between } = data;
    if (!made.has(data)) made.set(data, timeSeries(times, values, { between }));
    const parent = path
      .slice(0, -1)
      .reduce((holder: object, key) => Reflect.get(holder, key), value);
    Reflect.set(parent, path[path.length - 1], made.get(data));
  }
}
