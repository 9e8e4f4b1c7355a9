import type { Comparison } from '@gnomon-ode/study/internal';
import type { FigureOptions } from './figure.js';
import { linePlot, type Series } from './line-plot.js';

const MOST_CURVES: number = 10;
const MEANINGLESS_ERROR: number = 0.1;

/** Time against error for the leading methods of a comparison, as SVG text. */
export function workPrecisionPlot({ methods, target }: Comparison, options: FigureOptions): string {
  const leaders = methods.filter(({ runs }) => runs.length > 0).slice(0, MOST_CURVES);
  const series = leaders.map(({ name, runs }): Series => {
    const lost = runs.findLastIndex(({ error }) => error > MEANINGLESS_ERROR);
    const shown = runs.slice(Math.min(lost + 1, runs.length - 1));
    const x = shown.map(({ error }) => Math.max(error, Number.EPSILON));
    return { name, x, y: shown.map(({ seconds }) => 1000 * seconds), markers: true };
  });
  const times = series.flatMap(({ y }) => Array.from(y));
  const y = [Math.min(...times), Math.max(...times)];
  series.push({ name: 'ranked here', x: [target, target], y, line: 'dashed', color: '#6b7280' });
  return linePlot({
    ...options,
    x: { label: 'relative error at the end', log: true },
    y: { label: 'time (ms)', log: true },
    series,
  });
}
