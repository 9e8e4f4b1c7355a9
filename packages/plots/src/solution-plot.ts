import type { Trace, View } from '@gnomon-ode/study/internal';
import { plotGrid } from './figure.js';
import { heatMap } from './heat-map.js';
import { linePlot } from './line-plot.js';

export interface SolutionPlotOptions {
  title?: string;
  /** Of the whole figure. */
  width?: number;
  height?: number;
  /** The row of a two-dimensional field to draw. By default, the last. */
  frame?: number;
  /** The range of the colours of each field. By default, that of the values drawn. */
  ranges?: readonly (readonly [number, number])[];
}

const TIME_ROWS: number = 240;

/** One field on an even grid of times, which is logarithmic if the axis is. */
function resample(
  { t, rows }: Trace,
  offset: number,
  cells: number,
  log: boolean,
): { values: Float64Array; domain: [number, number] } {
  const order = t.map((_, i) => i).filter((i) => !log || t[i] > 0);
  if (t[0] > t[t.length - 1]) order.reverse();
  const values = new Float64Array(cells * TIME_ROWS);
  if (order.length < 2) return { values: values.fill(NaN), domain: [1, 2] };
  const [from, to] = [t[order[0]], t[order[order.length - 1]]];
  for (let row = 0, k = 1; row < TIME_ROWS; row++) {
    const share = (row + 0.5) / TIME_ROWS;
    const time = log ? from * (to / from) ** share : from + share * (to - from);
    while (k < order.length - 1 && t[order[k]] < time) k++;
    const [before, after] = [order[k - 1], order[k]];
    const weight = (time - t[before]) / (t[after] - t[before]) || 0;
    for (let i = 0; i < cells; i++) {
      const start = rows[before][offset + i];
      values[row * cells + i] = start + weight * (rows[after][offset + i] - start);
    }
  }
  return { values, domain: [from, to] };
}

function fieldPlots(view: View, trace: Trace, options: SolutionPlotOptions): string {
  const { frame = trace.t.length - 1, ranges, title } = options;
  const columns = Math.min(view.names.length, view.names.length === 4 ? 2 : 3);
  const width = Math.floor((options.width ?? 520 * columns) / columns);
  const height = options.height ?? Math.round(Math.min(0.85 * width, 480));
  const cells = view.entries.length / view.names.length;
  const plots = view.names.map((name, k) => {
    const heading = title ? `${title}: ${name}` : name;
    const color = { label: name, log: view.logY, domain: ranges?.[k] };
    const x = { label: 'x (cell)', domain: [0, view.extent[0]] as const };
    if (view.kind === 'history') {
      const { values, domain } = resample(trace, k * cells, cells, view.logT);
      const y = { label: 't', domain, log: view.logT };
      return heatMap({
        title: heading,
        width,
        height,
        x,
        y,
        color,
        values,
        shape: [cells, TIME_ROWS],
      });
    }
    return heatMap({
      title: `${heading} at t = ${Number(trace.t[frame].toPrecision(4))}`,
      width,
      height,
      x,
      y: { label: 'y (cell)', domain: [0, view.extent[1]] },
      color,
      values: trace.rows[frame].subarray(k * cells, (k + 1) * cells),
      shape: [view.shape[0], view.shape[1]],
    });
  });
  return plots.length === 1 ? plots[0] : plotGrid(plots, columns);
}

/** A solution as lines or heat maps, as SVG text. The trace has at least one row. */
export function solutionPlot(view: View, trace: Trace, options: SolutionPlotOptions = {}): string {
  const { title, width, height } = options;
  if (view.kind === 'phase') {
    const [x, y] = view.names.map((label) => ({ label, log: view.logY }));
    const [xs, ys] = [0, 1].map((k) => trace.rows.map((row) => row[k]));
    return linePlot({
      title,
      width: width ?? 600,
      height: height ?? 520,
      x,
      y,
      series: [{ x: xs, y: ys }],
    });
  }
  if (view.kind !== 'lines') return fieldPlots(view, trace, options);
  return linePlot({
    title,
    width,
    height,
    x: { label: 't', log: view.logT },
    y: { label: view.names.length === 1 ? view.names[0] : 'value', log: view.logY },
    series: view.names.map((name, k) => ({
      name,
      x: trace.t,
      y: trace.rows.map((row) => row[k]),
      line: k < 10 ? 'solid' : 'dashed',
    })),
  });
}
