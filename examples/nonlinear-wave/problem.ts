import type { Problem } from 'gnomon-ode';

/** A periodic wave with a quartic potential. */
export interface NonlinearWave {
  readonly problem: Problem;
  readonly spacing: number;
  /** A bound on the linear part of the force: the square of the highest frequency. */
  readonly spectralRadius: number;
  /** What the equations conserve. */
  energy(y: Float64Array): number;
}

/** out = u_xx by differences of order 6. The seven values of the stencil slide along. */
function secondDerivative(u: Float64Array, spacing: number, out: Float64Array): void {
  const n = out.length;
  const scale = 1 / (180 * spacing * spacing);
  let [left3, left2, left1] = [u[n - 3], u[n - 2], u[n - 1]];
  let [centre, right1, right2] = [u[0], u[1], u[2]];
  for (let i = 0; i < n; i++) {
    const right3 = u[i + 3 < n ? i + 3 : i + 3 - n];
    const neighbours = 2 * (left3 + right3) - 27 * (left2 + right2) + 270 * (left1 + right1);
    out[i] = scale * (neighbours - 490 * centre);
    left3 = left2;
    left2 = left1;
    left1 = centre;
    centre = right1;
    right1 = right2;
    right2 = right3;
  }
}

/** u_tt = u_xx − u³ on [0, 2π), from a cosine at rest (Cordero-Carrión and Cerdá-Durán). */
export function nonlinearWave(points: number): NonlinearWave {
  const spacing = (2 * Math.PI) / points;
  const nodes = Array.from({ length: points }, (_, i) => i * spacing);
  const curvature = new Float64Array(points);
  return {
    spacing,
    spectralRadius: 272 / 45 / spacing ** 2,
    problem: {
      // The sine seeds a physical instability of the standing wave.
      u0: nodes.map((x) => 2 * Math.cos(x) + 1e-12 * Math.sin(x)),
      v0: nodes.map(() => 0),
      tspan: [0, 2000],
      force(_t, u, out) {
        secondDerivative(u, spacing, out);
        for (let i = 0; i < points; i++) out[i] -= u[i] * u[i] * u[i];
      },
    },
    energy(y) {
      secondDerivative(y, spacing, curvature);
      let sum = 0;
      for (let i = 0; i < points; i++) {
        const u = y[i];
        const v = y[points + i];
        sum += (v * v - u * curvature[i]) / 2 + (u * u * u * u) / 4;
      }
      return spacing * sum;
    },
  };
}
