/** Three discretised PDEs of Hairer and Wanner (1996), section IV.10. */
import type { Problem } from 'gnomon-ode';

/** BRUSS: the Brusselator with diffusion, on 500 points. */
export function brusselator(): Problem {
  const points = 500;
  const size = 2 * points;
  const diffusion = 0.02 * (points + 1) ** 2;
  const walls = [1, 3];
  return {
    y0: Float64Array.from({ length: size }, (_, k) =>
      k % 2 === 0 ? 1 + 0.5 * Math.sin((Math.PI * (k + 2)) / (points + 1)) : 3,
    ),
    tspan: [0, 10],
    rhs: (_t, y, ydot) => {
      for (let k = 0; k < size; k++) {
        const before = k >= 2 ? y[k - 2] : walls[k % 2];
        const after = k + 2 < size ? y[k + 2] : walls[k % 2];
        ydot[k] = diffusion * (before - 2 * y[k] + after);
      }
      for (let k = 0; k < size; k += 2) {
        const made = y[k] * y[k] * y[k + 1];
        ydot[k] += 1 + made - 4 * y[k];
        ydot[k + 1] += 3 * y[k] - made;
      }
    },
  };
}

/** CUSP: Zeeman's nerve impulse with a Van der Pol oscillator, on a ring of 32 cells. */
export function cusp(): Problem {
  const cells = 32;
  const size = 3 * cells;
  const angles = Array.from({ length: cells }, (_, i) => (2 * Math.PI * (i + 1)) / cells);
  return {
    y0: angles.flatMap((angle) => [0, -2 * Math.cos(angle), 2 * Math.sin(angle)]),
    tspan: [0, 1.1],
    rhs: (_t, y, ydot) => {
      for (let k = 0; k < size; k++) {
        ydot[k] = (cells ** 2 / 144) * (y[(k + size - 3) % size] - 2 * y[k] + y[(k + 3) % size]);
      }
      for (let k = 0; k < size; k += 3) {
        const [x, a, b] = [y[k], y[k + 1], y[k + 2]];
        const u = (x - 0.7) * (x - 1.3);
        const v = u / (u + 0.1);
        ydot[k] -= 1e4 * (x ** 3 + a * x + b);
        ydot[k + 1] += b + 0.07 * v;
        ydot[k + 2] += (1 - a * a) * b - a - 0.4 * x + 0.035 * v;
      }
    },
  };
}

/** PLATE: u_tt + 1000 u_t + 100 ΔΔu = load, with u = Δu = 0 on the edge, as a car drives over it. */
export function plate(): Problem {
  const [columns, rows] = [8, 5];
  const points = columns * rows;
  const spacing = 2 / (columns + 1);
  const laplacian = (u: Float64Array, k: number): number => {
    const i = k % columns;
    const along = (i > 0 ? u[k - 1] : 0) + (i < columns - 1 ? u[k + 1] : 0);
    const across =
      (k >= columns ? u[k - columns] : 0) + (k + columns < points ? u[k + columns] : 0);
    return (along + across - 4 * u[k]) / spacing ** 2;
  };
  const curvature = new Float64Array(points);
  return {
    y0: new Float64Array(2 * points),
    tspan: [0, 7],
    rhs: (t, y, ydot) => {
      for (let k = 0; k < points; k++) curvature[k] = laplacian(y, k);
      for (let k = 0; k < points; k++) {
        const lag = t - ((k % columns) + 1) * spacing;
        const underWheels = Math.floor(k / columns) % 2 === 1;
        const load = underWheels
          ? Math.exp(-5 * (lag - 2) ** 2) + Math.exp(-5 * (lag - 5) ** 2)
          : 0;
        ydot[k] = y[points + k];
        ydot[points + k] = 200 * load - 1000 * y[points + k] - 100 * laplacian(curvature, k);
      }
    },
  };
}
