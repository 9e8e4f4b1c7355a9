import type { View } from '@gnomon-ode/study/internal';
import * as Plot from '@observablehq/plot';
import type { Axis } from './axis.js';
import { plotGrid } from './figure.js';
import { linePlot } from './line-plot.js';

/** The drawn entries of one run of a sweep, at its times. */
export interface SweepCurve {
  value: number;
  t: readonly number[];
  rows: readonly Float64Array[];
}

const PANEL = { width: 620, height: 380 } as const;
const MOST_CURVES: number = 30;
const MOST_NAMED: number = 10;

/** At most `count` of the indices below `length`, evenly spread, with the first and the last. */
function spread(length: number, count: number): number[] {
  const kept = Math.min(length, count);
  return Array.from({ length: kept }, (_, i) => Math.round((i * (length - 1)) / (kept - 1 || 1)));
}

/** The runs of a sweep, and their final values against the parameter, as SVG text. */
export function sweepPlot(
  view: View,
  curves: readonly SweepCurve[],
  { title, parameter }: { title: string; parameter: Axis },
): string {
  const shown = spread(curves.length, MOST_CURVES).map((i) => curves[i]);
  const named = spread(shown.length, MOST_NAMED);
  // The pale end of the scheme is left out.
  const colors = Plot.scale({ color: { scheme: 'viridis', domain: [0, 1.1 * shown.length] } });
  const column = ({ rows }: SweepCurve, k: number): number[] => rows.map((row) => row[k]);
  const panel = (k: number, x: Axis, xOf: (curve: SweepCurve) => readonly number[]): string =>
    linePlot({
      ...PANEL,
      title: `${title}: ${view.names[k]}`,
      x,
      y: { label: view.names[k], log: view.logY },
      series: shown.map((curve, i) => ({
        name: named.includes(i)
          ? `${parameter.label} = ${Number(curve.value.toPrecision(4))}`
          : undefined,
        x: xOf(curve),
        y: column(curve, k),
        color: colors.apply(i),
      })),
    });
  const panels =
    view.kind === 'phase'
      ? [panel(1, { label: view.names[0], log: view.logY }, (curve) => column(curve, 0))]
      : view.names.map((_, k) => panel(k, { label: 't', log: view.logT }, ({ t }) => t));
  const sorted = curves.toSorted((a, b) => a.value - b.value);
  const ends = linePlot({
    ...PANEL,
    title: `${title}: at the end`,
    x: parameter,
    y: { label: 'value', log: view.logY },
    series: view.names.map((name, k) => ({
      name,
      x: sorted.map(({ value }) => value),
      y: sorted.map(({ rows }) => rows[rows.length - 1][k]),
      markers: curves.length <= 100,
    })),
  });
  return plotGrid([...panels, ends], panels.length > 3 ? 3 : 2);
}
