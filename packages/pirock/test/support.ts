import { solve, type Problem } from 'gnomon-ode';

export const EXPLICIT = ['rock2', 'rkc2', 'rkl2', 'rkc1', 'super-time-stepping'];
export const METHODS = ['pirock', 'irkc', ...EXPLICIT];

export function distance(a: ArrayLike<number>, b: ArrayLike<number>) {
  return Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
}

/** A reference by a method that shares no code with those under test. */
export function accurate(problem: Problem, saveAt: number[] | 'end' = 'end') {
  return solve(problem, { method: 'radau-iia5', rtol: 1e-11, atol: 1e-13, saveAt });
}

/** Three periodic cells of (u, v). `theta` = 1 makes every term depend on t. */
export function threeCells({ terms = 'DAR', theta = 1, k = 1, end = 0.5 } = {}): Problem {
  const cells =
    (rates: (t: number, at: (shift: number, field: number) => number) => number[]) =>
    (t: number, y: Float64Array, out: Float64Array) => {
      for (let i = 0; i < 6; i += 2) {
        out.set(
          rates(t, (shift, field) => y[((i + 2 * shift + 6) % 6) + field]),
          i,
        );
      }
    };
  const problem: Problem = { y0: [1, 2, 1.5, 1, 0.5, 2.5], tspan: [0, end] };
  if (terms.includes('D')) {
    problem.diffusion = cells((t, y) => [
      ((1 + 0.5 * theta * Math.sin(2 * t)) * (y(1, 0) ** 2 - 2 * y(0, 0) ** 2 + y(-1, 0) ** 2)) / 2,
      y(1, 1) - 2 * y(0, 1) + y(-1, 1) + theta * Math.cos(3 * t),
    ]);
  }
  if (terms.includes('A')) {
    problem.advection = cells((t, y) => [
      (-(1 + theta * t) * y(0, 0) * (y(1, 0) - y(-1, 0))) / 2,
      (-y(0, 0) * (y(1, 1) - y(-1, 1))) / 2 + theta * Math.sin(5 * t),
    ]);
  }
  if (terms.includes('R')) {
    const rate = (t: number) => k * (2 + theta * Math.sin(4 * t));
    problem.cellSize = 2;
    problem.reaction = cells((t, y) => {
      const exchange = rate(t) * y(0, 1) - k * y(0, 0) ** 2;
      return [exchange + 1 - y(0, 0) * y(0, 1), -exchange];
    });
    problem.jacobian = {
      reaction: (t, y, J) => {
        for (let i = 0; i < 6; i += 2) {
          J.set(i, i, -2 * k * y[i] - y[i + 1]);
          J.set(i, i + 1, rate(t) - y[i]);
          J.set(i + 1, i, 2 * k * y[i]);
          J.set(i + 1, i + 1, -rate(t));
        }
      },
    };
  }
  return problem;
}

/** u_t = u_xx between cold walls, from a step, which holds every mode. */
export function heat(points = 60, end = 0.1): Problem {
  const scale = (points + 1) ** 2;
  return {
    y0: Array.from({ length: points }, (_, i) => (i < points / 2 ? 1 : 0)),
    tspan: [0, end],
    diffusion: (_t, y, out) => {
      for (let i = 0; i < points; i++) {
        out[i] = scale * ((i > 0 ? y[i - 1] : 0) - 2 * y[i] + (i + 1 < points ? y[i + 1] : 0));
      }
    },
  };
}

/** One step of size 1 on y' = z y from 1, for each z: R(z), and the largest stage. */
export function amplification(method: string, zs: number[], stabilised: object) {
  let largestStage = 0;
  const { final } = solve(
    {
      y0: zs.map(() => 1),
      tspan: [0, 1],
      spectralRadius: 0,
      rhs: (_t, y, out) => {
        for (let i = 0; i < zs.length; i++) {
          out[i] = zs[i] * y[i];
          largestStage = Math.max(largestStage, Math.abs(y[i]));
        }
      },
    },
    { method, fixedStep: 1, stabilised, saveAt: 'end', vectors: 'plain' },
  );
  return { final, largest: final.reduce((a, b) => Math.max(a, Math.abs(b)), 0), largestStage };
}

/** Points of [−length, 0] that crowd at its ends, as the extrema of the polynomials do. */
export function sampleInterval(length: number, count: number) {
  return Array.from(
    { length: count + 1 },
    (_, i) => (length / 2) * (Math.cos((Math.PI * i) / count) - 1),
  );
}
