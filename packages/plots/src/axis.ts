import { ticks as evenTicks } from 'd3-array';

/** One scale of a plot. */
export interface Axis {
  label?: string;
  /** Values that are not positive are left out. */
  log?: boolean;
  /** By default, the range of the data. */
  domain?: readonly [number, number];
}

/** An axis fitted to its data. */
export interface FittedAxis {
  scale: { type: 'log' | 'linear'; domain: [number, number] };
  ticks: number[];
  format: (value: number) => string;
}

/** A little below the largest number, so that differences and margins do not overflow. */
const LARGEST: number = 1e305;

export function isDrawable(value: number, axis: Axis): boolean {
  return Math.abs(value) <= LARGEST && (!axis.log || value > 0);
}

function extentOf(columns: readonly ArrayLike<number>[], axis: Axis): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) {
      if (!isDrawable(column[i], axis)) continue;
      low = Math.min(low, column[i]);
      high = Math.max(high, column[i]);
    }
  }
  if (low > high) return axis.log ? [1, 10] : [0, 1];
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  const room = Math.abs(low) / 2 || 1;
  return [low - room, high + room];
}

function padded([low, high]: [number, number], axis: Axis, share: number): [number, number] {
  if (!axis.log) return [low - share * (high - low), high + share * (high - low)];
  const factor = 10 ** (share * (Math.log10(high) - Math.log10(low)));
  return [low / factor || low, Math.min(high * factor, LARGEST)];
}

/** Whole decades where there are enough of them, or else 1, 2 and 5 times each. */
function logTicks([first, last]: [number, number], count: number): number[] {
  const [low, high] = [Math.min(first, last), Math.max(first, last)];
  const [from, to] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride = Math.ceil((Math.log10(high) - Math.log10(low)) / (count + 1));
  const exponents = Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const within = (mantissas: number[]): number[] =>
    exponents
      .filter((exponent) => exponent % stride === 0)
      .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
      .filter((tick) => tick >= low && tick <= high);
  const decades = within([1]);
  return decades.length >= 3 || stride > 1 ? decades : within([1, 2, 5]);
}

/** All the labels of an axis take one form: plain, or with an exponent. */
function formatFor(ticks: number[], log: boolean): (value: number) => string {
  const sizes = ticks.map(Math.abs).filter((size) => size > 0);
  const plain = Math.max(...sizes) < 1e5 && (log ? Math.min : Math.max)(...sizes) >= 1e-3;
  return (value) => {
    const rounded = Number(value.toPrecision(14));
    const text =
      plain || value === 0 || (log && value === 1) ? String(rounded) : rounded.toExponential();
    return text.replace('e+', 'e').replaceAll('-', '−');
  };
}

/** @param padding The share of the range to leave free at each end. */
export function fitAxis(
  axis: Axis,
  columns: readonly ArrayLike<number>[],
  tickCount: number,
  padding = 0,
): FittedAxis {
  const domain: [number, number] = axis.domain
    ? [...axis.domain]
    : padded(extentOf(columns, axis), axis, padding);
  let ticks = axis.log ? logTicks(domain, tickCount) : [];
  if (ticks.length < 2) ticks = evenTicks(...domain, tickCount);
  return {
    scale: { type: axis.log ? 'log' : 'linear', domain },
    ticks,
    format: formatFor(ticks, axis.log ?? false),
  };
}

/** The width in pixels of the longest tick label. */
export function labelWidth(axis: FittedAxis): number {
  return 8.3 * Math.max(...axis.ticks.map((tick) => axis.format(tick).length));
}
