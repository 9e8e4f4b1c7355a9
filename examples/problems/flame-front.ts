// Fisher's equation in one dimension: two sparks grow into fronts that meet.
import type { Problem } from 'gnomon-ode';
import type { PlotSettings } from 'gnomon-ode/cli';

const CELLS: number = 200;
const spark = (i: number, centre: number): number => Math.exp(-(((i - centre) / 3) ** 2));

const flameFront: Problem = {
  y0: Array.from({ length: CELLS }, (_, i) => 0.5 * spark(i, 50) + 0.001 * spark(i, 150)),
  tspan: [0, 20],
  sparsity: { band: [1, 1] },
  implicit(_t, u, out) {
    for (let i = 0; i < CELLS; i++) {
      out[i] = 4 * (u[Math.max(i - 1, 0)] - 2 * u[i] + u[Math.min(i + 1, CELLS - 1)]);
    }
  },
  explicit(_t, u, out) {
    for (let i = 0; i < CELLS; i++) out[i] = u[i] * (1 - u[i]);
  },
};

export default flameFront;
export const plot: PlotSettings = { fields: ['burnt share'] };
