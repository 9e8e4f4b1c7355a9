import { linePlot, plotGrid } from '@gnomon-ode/plots';
import { solutionPlot } from '@gnomon-ode/plots/internal';
import { Trace, type View } from '@gnomon-ode/study/internal';

/** The least and the most of a field over a run, so that its scale stays fixed as it plays. */
export type Range = [low: number, high: number];

const NARROWEST_PANEL: number = 320;

function usable(view: View, range: Range | undefined): Range | undefined {
  return range && range[0] < range[1] && (range[0] > 0 || !view.logY) ? range : undefined;
}

/** A panel for each field, as many to a row as fit. */
function panels(
  view: View,
  total: number,
  draw: (field: number, width: number, from: number, to: number) => string,
): string {
  const count = view.names.length;
  const columns = Math.max(1, Math.min(count, Math.floor(total / NARROWEST_PANEL)));
  const cells = view.entries.length / count;
  const width = Math.floor(total / columns);
  const plots = view.names.map((_, k) => draw(k, width, k * cells, (k + 1) * cells));
  return count === 1 ? plots[0] : plotGrid(plots, columns);
}

/** Heat maps: of the row `frame` in two dimensions, and of the whole run in one. */
export function heatMaps(
  view: View,
  { t, rows }: Trace,
  frame: number,
  ranges: readonly Range[],
  total: number,
): string {
  return panels(view, total, (k, width, from, to) => {
    const one = { ...view, names: [view.names[k]], entries: view.entries.slice(from, to) };
    const trace = Object.assign(new Trace(), { t, rows: rows.map((y) => y.subarray(from, to)) });
    const range = usable(view, ranges[k]);
    return solutionPlot(one, trace, { frame, width, ranges: range && [range] });
  });
}

/** Fields in one dimension as curves along x, at the row `frame`. */
export function profiles(
  view: View,
  { t, rows }: Trace,
  frame: number,
  ranges: readonly Range[],
  total: number,
): string {
  const [[drawn], [cells]] = [view.shape, view.extent];
  const x = Array.from({ length: drawn }, (_, i) => ((i + 0.5) * cells) / drawn);
  return panels(view, total, (k, width, from, to) => {
    const range = usable(view, ranges[k]);
    const margin = range && !view.logY ? 0.05 * (range[1] - range[0]) : 0;
    const domain: Range | undefined = range && [range[0] - margin, range[1] + margin];
    return linePlot({
      title: `${view.names[k]} at t = ${Number(t[frame].toPrecision(4))}`,
      x: { label: 'x (cell)', domain: [0, cells] },
      y: { label: view.names[k], log: view.logY, domain },
      series: [{ x, y: rows[frame].subarray(from, to), color: k }],
      width,
      height: 260,
    });
  });
}
