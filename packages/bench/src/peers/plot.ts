import { plottedCurves, type Comparison } from './compare.js';

/** Each side's best method at the middle target, and our default: one panel for each problem. */
export async function workPrecisionPlot(comparisons: readonly Comparison[]): Promise<string> {
  const { linePlot, plotGrid } = await import('gnomon-ode/cli');
  const panels = comparisons.map(({ case: one, ours, theirs }) => {
    const [[Gnomon, byDefault], [SUNDIALS]] = [plottedCurves(ours), plottedCurves(theirs)];
    const curves = { Gnomon, SUNDIALS, default: byDefault };
    const series = Object.entries(curves).map(([name, curve]) => {
      const points = curve?.points.filter(({ error }) => error < 1e-2 && error > 1e-10) ?? [];
      const [x, y] = [points.map(({ error }) => error), points.map(({ ms }) => ms)];
      return { name, x, y, line: name === 'default' ? 'dashed' : 'solid' } as const;
    });
    const axes = { x: { label: 'error', log: true }, y: { label: 'ms', log: true } };
    return linePlot({ title: one.name, ...axes, series, width: 330, height: 230 });
  });
  return plotGrid(panels, 4);
}
