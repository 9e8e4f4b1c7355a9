import { heatMap, linePlot, plotGrid, type HeatMapOptions } from 'gnomon-ode/plots';
import * as diagnostics from './diagnostics.js';
import type { Grid } from './grid.js';
import { JET_HEIGHTS, type History } from './history.js';

const PANEL: { width: number; height: number } = { width: 600, height: 260 };

/** The last state of a run, and helium's flux beside its abundance, as SVG. */
export function drawReconnection(grid: Grid, y: Float64Array, history: History): string {
  const { ny, nz, box } = grid;
  const { times } = history;
  // The sheet is drawn lying down.
  const map = (
    title: string,
    values: Float64Array,
    unit: number,
    color?: HeatMapOptions['color'],
  ): string =>
    heatMap({
      title: `${title}, at ${Number(times[times.length - 1].toPrecision(4))} s`,
      values: values.map((_, k) => values[(k % nz) * ny + Math.floor(k / nz)] / unit),
      shape: [nz, ny],
      x: { label: 'z (Mm)', domain: [0, box.height / 1e6] },
      y: { label: 'y (Mm)', domain: [0, box.width / 1e6] },
      color,
      ...PANEL,
    });
  // At first there is hardly a flow, and a share of its flux means nothing.
  const { settled } = history;
  const curves = (title: string, rows: number[][]): string =>
    linePlot({
      title,
      x: { label: 't (s)' },
      series: JET_HEIGHTS.map((height, i) => ({
        name: `z = ${(box.height / 2 + height) / 1e6} Mm`,
        x: times.slice(settled),
        y: rows[i].slice(settled),
      })),
      ...PANEL,
    });
  const outflow = diagnostics.protonOutflow(grid, y);
  const fastest = diagnostics.largestMagnitude(outflow) / 1e3;
  return plotGrid(
    [
      map('Current density Jx (mA/m²)', diagnostics.sheetCurrent(grid, y), 1e-3),
      map('Proton velocity uz (km/s)', outflow, 1e3, {
        scheme: 'burd',
        domain: [-fastest, fastest],
      }),
      map('Electron temperature (1000 K)', diagnostics.electronTemperature(grid, y), 1e3),
      map("Helium's abundance", diagnostics.heliumAbundance(grid, y), 1),
      curves("Helium's share of the flux in the jet", history.fluxRatios),
      curves("Helium's abundance in the jet", history.abundances),
    ],
    2,
  );
}
