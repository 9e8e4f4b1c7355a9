import type { Matrix, Problem } from 'gnomon-ode';
import type { StiffProblem } from '../measure.js';

const NODES: number = 100;
const SPACING: number = 1 / (NODES + 1);

type Conductivity = (mean: number, gradient: number) => number;

/** Values at the inner nodes of [0, 1]. */
const profile = (value: (x: number) => number): number[] =>
  Array.from({ length: NODES }, (_, i) => value((i + 1) * SPACING));

/** Adds the flux k (y[j] − y[i]) to row i, and takes it from row j. */
function link(G: Matrix, i: number, j: number, k: number): void {
  G.add(i, i, -k);
  G.add(i, j, k);
  G.add(j, i, k);
  G.add(j, j, -k);
}

/** u_t = (k u_x)_x + rate(u) u + source, with u = 0 at x = 1. The value at x = 0 is in `explicit`. */
export function rod(
  start: (x: number) => number,
  end: number,
  conductivity: Conductivity,
  more: {
    wall?: (t: number) => number;
    source?: (t: number, x: number) => number;
    rate?: (u: number) => number;
  } = {},
): Problem {
  const { wall = () => 0, source = () => 0, rate = () => 0 } = more;
  const k = (a: number, b: number): number =>
    conductivity((a + b) / 2, (b - a) / SPACING) / SPACING ** 2;
  return {
    y0: profile(start),
    tspan: [0, end],
    sparsity: { band: [1, 1] },
    matrix: (t, y, G) => {
      G.add(0, 0, -k(wall(t), y[0]));
      G.add(NODES - 1, NODES - 1, -k(y[NODES - 1], 0));
      for (let i = 0; i + 1 < NODES; i++) link(G, i, i + 1, k(y[i], y[i + 1]));
      for (let i = 0; i < NODES; i++) G.add(i, i, rate(y[i]));
    },
    explicit: (t, y, out) => {
      for (let i = 0; i < NODES; i++) out[i] = source(t, (i + 1) * SPACING);
      out[0] += k(wall(t), y[0]) * wall(t);
    },
  };
}

export const movingWall: Problem = rod(
  () => 0,
  2 * Math.PI,
  () => 1,
  { wall: Math.sin },
);

export const gradientConductivity: Problem = rod(
  () => 0,
  5,
  (_u, slope) => 0.01 + slope ** 2,
  {
    source: (t, x) => 10 * Math.sin(t) * Math.sin(Math.PI * x),
  },
);

/** Two species on 50 cells with closed ends. `local` adds each cell's own block of G. */
function twoSpecies(
  start: (x: number) => number[],
  end: number,
  diffusivities: readonly number[],
  local: (u: number, v: number) => number[],
  sources: readonly number[] = [0, 0],
): Problem {
  const cells = 50;
  return {
    y0: Array.from({ length: cells }, (_, i) => start((i + 0.5) / cells)).flat(),
    tspan: [0, end],
    sparsity: { band: [2, 2] },
    matrix: (_t, y, G) => {
      for (let k = 0; k + 2 < y.length; k++) link(G, k, k + 2, diffusivities[k % 2] * cells ** 2);
      for (let k = 0; k < y.length; k += 2) {
        local(y[k], y[k + 1]).forEach((entry, j) => G.add(k + (j >> 1), k + (j & 1), entry));
      }
    },
    explicit: (_t, _y, out) => out.forEach((_, k) => (out[k] = sources[k % 2])),
  };
}

/** A rod whose first node is a boundary row, y = sin t. For Radau IIA it follows y' = cos t. */
function wallInBoundaryRow(): StiffProblem {
  const common = { y0: profile(() => 0), tspan: [0, 3], sparsity: { band: [1, 1] as const } };
  const matrix = (_t: number, y: Float64Array, G: Matrix): void => {
    for (let i = 0; i + 1 < NODES; i++) link(G, i, i + 1, (0.1 + y[i] * y[i + 1]) / SPACING ** 2);
    G.set(0, 0, 0);
    G.set(0, 1, 0);
  };
  const boundaryRows: Problem['boundaryRows'] = {
    rows: [0],
    matrix: (_t, _y, C) => C.set(0, 0, 1),
    values: (t, _y, g) => void (g[0] = Math.sin(t)),
  };
  return {
    name: 'wall value in a boundary row',
    problem: { ...common, matrix, boundaryRows },
    forRadau: { ...common, matrix, explicit: (t, _y, out) => void (out[0] = Math.cos(t)) },
  };
}

const burgers: Problem = {
  ...rod(
    (x) => Math.sin(Math.PI * x),
    1,
    () => 0,
  ),
  matrix: (_t, y, G) => {
    const viscous = 0.01 / SPACING ** 2;
    for (let i = 0; i < NODES; i++) {
      G.set(i, i, -2 * viscous);
      if (i > 0) G.set(i, i - 1, viscous + y[i - 1] / (4 * SPACING));
      if (i + 1 < NODES) G.set(i, i + 1, viscous - y[i + 1] / (4 * SPACING));
    }
  },
};

const bump = (x: number): number => Math.max(0, 1 - 100 * (x - 0.5) ** 2);

export const problems: readonly StiffProblem[] = [
  { name: 'wall value in explicit', problem: movingWall },
  wallInBoundaryRow(),
  { name: 'conductivity of the gradient', problem: gradientConductivity },
  { name: 'porous medium front', problem: rod(bump, 0.2, (u) => u * u) },
  {
    name: 'radiative heat wave',
    problem: rod(
      () => 0,
      0.5,
      (u) => 1e-3 + Math.abs(u) ** 3,
      { wall: (t) => Math.tanh(20 * t) },
    ),
  },
  {
    name: 'Allen-Cahn domains',
    problem: rod(
      (x) => 0.3 * Math.sin(4 * Math.PI * x * x),
      2,
      () => 0.02,
      { rate: (u) => 30 * (1 - u * u) },
    ),
  },
  { name: 'Fisher front', problem: rod(bump, 0.3, () => 0.01, { rate: (u) => 50 * (1 - u) }) },
  { name: 'Burgers shock', problem: burgers },
  {
    name: 'Turing pattern',
    problem: twoSpecies(
      (x) => [0.9 + 1e-2 * Math.exp(-100 * (x - 1 / 3) ** 2), 0.95],
      1,
      [0.05, 1],
      (u) => [-100, 100 * u * u, 0, -100 * u * u],
      [13.05, 76.95],
    ),
  },
  {
    name: 'immobile buffer',
    problem: twoSpecies(
      (x) => [bump(x), 0],
      0.1,
      [1, 0],
      (_c, b) => [b - 2, 1, 2 - b, -1].map((entry) => 1e6 * entry),
    ),
  },
  {
    name: 'relaxation',
    problem: {
      y0: [1, 0],
      tspan: [0, 2],
      explicit: (t) => [0, Math.cos(t)],
      matrix: (_t: number, y: Float64Array, G: Matrix): void => {
        G.set(0, 0, -1e6 * (1 + y[1] ** 2));
        G.set(0, 1, 1e6 * (1 + y[1] ** 2));
        G.set(1, 1, -y[0]);
      },
    },
  },
  {
    name: 'thermal contact that closes',
    problem: {
      y0: [0, 1],
      tspan: [0, 3],
      explicit: (t) => [Math.sin(2 * t), 0],
      matrix: (_t, y, G) => link(G, 0, 1, 1e4 * Math.max(y[0] - 0.5, 0) ** 2),
    },
  },
  {
    name: 'fast nonlinear rotation',
    problem: {
      y0: [1, 0],
      tspan: [0, 1],
      matrix: (_t: number, [u, v]: Float64Array, G: Matrix): void => {
        G.set(0, 1, 50 + 10 * (u * u + v * v));
        G.set(1, 0, -50 - 10 * (u * u + v * v));
      },
    },
    exact: (t) => [Math.cos(60 * t), -Math.sin(60 * t)],
  },
];
