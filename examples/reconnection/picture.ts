import { heatMap, linePlot, plotGrid } from 'gnomon-ode/cli';
import { electronTemperature, protonOutflow } from './diagnostics.js';
import { HEIGHT, WIDTH, type Grid } from './grid.js';
import { FLUX_HEIGHTS, type History } from './history.js';

const PANEL: { width: number; height: number } = { width: 400, height: 380 };

/** The last state of a run and its helium flux ratio, as SVG. */
export function drawReconnection(grid: Grid, y: Float64Array, { times, ratios }: History): string {
  const map = (title: string, values: Float64Array): string =>
    heatMap({
      title: `${title}, ${times[times.length - 1]} s`,
      values: values.map((value) => value / 1000),
      shape: [grid.ny, grid.nz],
      x: { label: 'y (Mm)', domain: [0, WIDTH / 1e6] },
      y: { label: 'z (Mm)', domain: [0, HEIGHT / 1e6] },
      ...PANEL,
    });
  const helium = linePlot({
    title: 'Helium flux ratio',
    x: { label: 't (s)' },
    series: FLUX_HEIGHTS.map((z, i) => ({ name: `z = ${z / 1e6} Mm`, x: times, y: ratios[i] })),
    ...PANEL,
  });
  const temperature = map('Electrons (1000 K)', electronTemperature(grid, y));
  return plotGrid([temperature, map('Proton uz (km/s)', protonOutflow(grid, y)), helium], 3);
}
