import type { Problem } from 'gnomon-ode';

/** The Brusselator on a line, as in Hairer and Wanner (1996), with (u, v) at each inner point. */
export function bandBrusselator(points: number): Problem {
  const n = 2 * points;
  const k = 0.02 * (points + 1) ** 2;
  const start = (i: number): number => 1 + Math.sin((2 * Math.PI * (i / 2 + 1)) / (points + 1));
  return {
    y0: Float64Array.from({ length: n }, (_, i) => (i % 2 === 0 ? start(i) : 3)),
    tspan: [0, 10],
    rhs: (_t, y, out) => {
      for (let i = 0; i < n; i += 2) {
        const u = y[i];
        const v = y[i + 1];
        const uuv = u * u * v;
        const uSides = (i > 0 ? y[i - 2] : 1) + (i < n - 2 ? y[i + 2] : 1);
        const vSides = (i > 0 ? y[i - 1] : 3) + (i < n - 2 ? y[i + 3] : 3);
        out[i] = 1 + uuv - 4 * u + k * (uSides - 2 * u);
        out[i + 1] = 3 * u - uuv + k * (vSides - 2 * v);
      }
    },
    jacobian: (_t, y, J) => {
      for (let i = 0; i < n; i += 2) {
        const uu = y[i] * y[i];
        const uv = 2 * y[i] * y[i + 1];
        J.set(i, i, uv - 4 - 2 * k);
        J.set(i, i + 1, uu);
        J.set(i + 1, i, 3 - uv);
        J.set(i + 1, i + 1, -uu - 2 * k);
      }
      for (let i = 2; i < n; i++) {
        J.set(i, i - 2, k);
        J.set(i - 2, i, k);
      }
    },
    sparsity: { band: [2, 2] },
  };
}

/** u_t = 0.1 ∇²u + u − u³ on [−1, 1]², with no flux through the sides (Loffeld and Tokman, 2013). */
export function allenCahn(size: number): Problem {
  const n = size * size;
  const d = 0.025 * n;
  const wave = (i: number): number => Math.cos(2 * Math.PI * ((2 * i + 1) / size - 1));
  return {
    y0: Float64Array.from(
      { length: n },
      (_, k) => 0.1 + 0.1 * wave(k % size) * wave(Math.floor(k / size)),
    ),
    tspan: [0, 1],
    diffusion: (_t, y, out) => {
      for (let row = 0; row < n; row += size) {
        const south = row > 0 ? -size : 0;
        const north = row < n - size ? size : 0;
        const last = row + size - 1;
        let west = y[row];
        let u = west;
        for (let k = row; k <= last; k++) {
          const east = k < last ? y[k + 1] : u;
          out[k] = d * (west + east + y[k + south] + y[k + north] - 4 * u) + u - u * u * u;
          west = u;
          u = east;
        }
      }
    },
    spectralRadius: 8 * d + 2,
  };
}
