import type { Problem } from 'gnomon-ode';
import { kepler } from '../../../../../examples/kepler/problem.js';
import { nonlinearWave } from '../../../../../examples/nonlinear-wave/problem.js';
import { Line } from '../line.js';
import type { StiffProblem } from '../measure.js';

const CELLS: number = 100;

/** Hertz's contact force, at an overlap that may be negative. */
const contact = (overlap: number): number => Math.max(overlap, 0) ** 1.5;

/** u_tt = u_xx + source on [0, 1], from these values of u and v. */
function string(
  line: Line,
  start: (x: number) => [number, number],
  end: number,
  source: (u: number, x: number) => number = () => 0,
): Problem {
  const laplacian = line.diffusion([1]);
  return {
    u0: line.state((x) => [start(x)[0]]),
    v0: line.state((x) => [start(x)[1]]),
    tspan: [0, end],
    force: (t, u, out) => {
      laplacian(t, u, out);
      for (let i = 0; i < u.length; i++) out[i] += source(u[i], (i + 0.5) / u.length);
    },
  };
}

/** Unit masses in a row. `tension(stretch, i)` pulls the masses i and i + 1 together. */
function chain(
  u0: number[],
  v0: number[],
  end: number,
  tension: (stretch: number, i: number) => number,
): Problem {
  const force = (_t: number, u: Float64Array, out: Float64Array): void => {
    for (let i = 0; i + 1 < u.length; i++) {
      const pull = tension(u[i + 1] - u[i], i);
      out[i] += pull;
      out[i + 1] -= pull;
    }
  };
  return { u0, v0, tspan: [0, end], force };
}

const held: Line = new Line(CELLS, 1, () => 0);
const free: Line = new Line(CELLS, 1, 'closed');

/** A kink of u_tt = u_xx − 400 sin u that moves at half the wave speed. */
function kink(x: number): [number, number] {
  const steepness = 20 / Math.sqrt(0.75);
  const phase = steepness * (x - 0.3);
  return [4 * Math.atan(Math.exp(phase)), -steepness / Math.cosh(phase)];
}

export const problems: readonly StiffProblem[] = [
  {
    name: 'bouncing ball',
    problem: { u0: [1], v0: [0], tspan: [0, 9], force: (_t, u) => [1e5 * contact(-u[0]) - 1] },
  },
  {
    name: 'lossy bounces',
    problem: {
      u0: [1],
      v0: [0],
      tspan: [0, 6],
      force: (_t, u) => [1e4 * contact(-u[0]) - 1],
      damping: (_t, u, v) => [-2e3 * contact(-u[0]) * v[0]],
    },
  },
  {
    name: "Newton's cradle",
    problem: chain([0, 0.3, 0.3, 0.3, 0.3], [1, 0, 0, 0, 0], 1, (gap) => -1e5 * contact(-gap)),
  },
  {
    name: 'gear backlash',
    problem: {
      u0: [0],
      v0: [0],
      tspan: [0, 8],
      force: (t, u) => [Math.cos(t) + 1e3 * (Math.max(-0.2 - u[0], 0) - Math.max(u[0] - 0.2, 0))],
      damping: (_t, _u, v) => [-2 * v[0]],
    },
  },
  {
    name: 'string on an obstacle',
    problem: string(
      held,
      (x) => [0.1 * Math.sin(Math.PI * x), 0],
      1.2,
      (u) => 1e4 * contact(-0.05 - u),
    ),
  },
  {
    name: 'string with a shaken end',
    problem: string(
      new Line(CELLS, 1, (t, side) => (side ? 0 : 0.1 * Math.sin(5 * t) ** 3)),
      () => [0, 0],
      3,
    ),
  },
  { name: 'sine-Gordon kink', problem: string(free, kink, 0.8, (u) => -400 * Math.sin(u)) },
  {
    name: 'domains of a double well',
    problem: string(
      free,
      (x) => [0.05 * Math.cos(3 * Math.PI * x), 0],
      0.8,
      (u) => 200 * (u - u ** 3),
    ),
  },
  {
    name: 'pulse into an absorbing layer',
    problem: {
      ...string(held, (x) => [0.1 * Math.exp(-200 * (x - 0.3) ** 2), 0], 2),
      damping: (_t: number, _u: Float64Array, v: Float64Array, out: Float64Array): void => {
        for (let i = 70; i < CELLS; i++) out[i] = -10 * (i - 70) * v[i];
      },
    },
  },
  { name: 'nonlinear wave', problem: { ...nonlinearWave(CELLS).problem, tspan: [0, 5] } },
  {
    name: 'stiff and soft springs',
    problem: chain([0, 0.02, 1, 1, 1, 1], [1, 0, 0, 0, 0, 0], 3, (stretch, i) =>
      i % 2 === 0 ? 1250 * stretch : stretch ** 3,
    ),
  },
  { name: 'eccentric orbit', problem: kepler(0.6, 2) },
];
