// Turing spots in Schnakenberg's (1979) reaction, on a square with insulated walls.
// PIROCK takes the diffusion in stabilised stages, and the reaction cell by cell.
import type { Options, Problem } from 'gnomon-ode';
import type { PlotSettings } from 'gnomon-ode/cli';

const N: number = 64;
const [A, B, RATE]: number[] = [0.1305, 0.7695, 200];
const DIFFUSIVITY: number[] = [0.05, 1];

// Each cell holds u, then v. They start at rest, but for a faint bump in u.
const y0: Float64Array = new Float64Array(2 * N * N);
for (let cell = 0; cell < N * N; cell++) {
  const distance = Math.hypot((cell % N) / N - 1 / 3, Math.floor(cell / N) / N - 0.45);
  y0[2 * cell] = A + B + 0.1 * Math.exp(-200 * distance ** 2);
  y0[2 * cell + 1] = B / (A + B) ** 2;
}

const spots: Problem = {
  y0,
  tspan: [0, 0.5],
  cellSize: 2,
  spectralRadius: { diffusion: 8 * N * N },
  diffusion(_t, y, out) {
    for (let j = 0, k = 0; j < N; j++) {
      const down = j > 0 ? -2 * N : 0;
      const up = j < N - 1 ? 2 * N : 0;
      for (let i = 0; i < 2 * N; i++, k++) {
        const across = y[i > 1 ? k - 2 : k] + y[i < 2 * N - 2 ? k + 2 : k];
        out[k] = DIFFUSIVITY[k & 1] * N * N * (across + y[k + down] + y[k + up] - 4 * y[k]);
      }
    }
  },
  reaction(_t, y, out) {
    for (let k = 0; k < y.length; k += 2) {
      const conversion = y[k] * y[k] * y[k + 1];
      out[k] = RATE * (A - y[k] + conversion);
      out[k + 1] = RATE * (B - conversion);
    }
  },
};

export default spots;
export const options: Options = { method: 'pirock', rtol: 1e-3, atol: 1e-3 };
export const plot: PlotSettings = { shape: [N, N], fields: ['u', 'v'] };
