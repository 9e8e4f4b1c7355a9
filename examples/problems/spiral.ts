// A spiral wave in Barkley's (1991) excitable medium.
// PIROCK takes the diffusion in stabilised stages,
// and the reaction implicitly, cell by cell.
import type { Options, Problem } from 'gnomon-ode';
import type { PlotSettings } from 'gnomon-ode/cli';

const N: number = 80;
const RATE: number = (N / 24) ** 2;

// Each cell holds u, then v. The top half is excited,
// and the left half is still recovering.
const y0: Float64Array = new Float64Array(2 * N * N);
for (let cell = 0; cell < N * N; cell++) {
  y0[2 * cell] = cell >= (N * N) / 2 ? 1 : 0;
  y0[2 * cell + 1] = cell % N < N / 2 ? 0.375 : 0;
}

const spiral: Problem = {
  y0,
  tspan: [0, 12],
  cellSize: 2,
  spectralRadius: { diffusion: 8 * RATE },
  diffusion(_t, y, out) {
    // The walls are insulated.
    for (let j = 0, k = 0; j < N; j++) {
      for (let i = 0; i < N; i++, k += 2) {
        const across = y[i > 0 ? k - 2 : k] + y[i < N - 1 ? k + 2 : k];
        const along = y[j > 0 ? k - 2 * N : k] + y[j < N - 1 ? k + 2 * N : k];
        out[k] = RATE * (across + along - 4 * y[k]);
        out[k + 1] = 0;
      }
    }
  },
  reaction(_t, y, out) {
    for (let k = 0; k < y.length; k += 2) {
      const threshold = (y[k + 1] + 0.02) / 0.75;
      out[k] = 50 * y[k] * (1 - y[k]) * (y[k] - threshold);
      out[k + 1] = y[k] - y[k + 1];
    }
  },
};

export default spiral;
export const options: Options = { method: 'pirock', rtol: 1e-2, atol: 1e-3 };
export const plot: PlotSettings = { shape: [N, N], fields: ['u', 'v'] };
