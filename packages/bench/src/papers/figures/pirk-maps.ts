/** Figures 5 and 6 of Cordero-Carrión and Cerdá-Durán: which (C₁, C₂) are stable for waves. */
import { solve } from 'gnomon-ode';
import { linePlot, plotGrid, type Series } from 'gnomon-ode/plots';
import { pirkMethod, pirkTable } from 'gnomon-ode/wavestep';
import type { Check, Figure } from './figure.js';
import { Plane } from './outline.js';

/** The trace and the determinant of a step's matrix for u'' = −ω²u, at x = (ωh)². */
type Invariants = readonly [trace: number, determinant: number];

interface Family {
  order: number;
  /** The paper's fit of the largest x on its grid, at a CFL number of 1. */
  largestX: number;
  plane: Plane;
  members: Record<string, readonly [number, number]>;
  /** The paper's closed forms. */
  exact(c1: number, c2: number, x: number): Invariants;
}

export const FAMILIES: readonly Family[] = [
  {
    order: 2,
    largestX: 5.373,
    plane: new Plane([-0.5, 1.5], [-0.5, 1.5], 163, 163),
    members: { pirk2a: [0.5, 0], pirk2b: [1 - Math.SQRT1_2, Math.SQRT1_2 - 0.5], erk2: [0, 0.5] },
    exact: (c1, c2, x) => [
      2 - x + (c1 * (1 - 2 * c2) * x ** 2) / 4,
      1 + ((2 * c2 - c1 - 2 * c1 * c2) * x ** 2) / 4,
    ],
  },
  {
    order: 3,
    largestX: 5.322,
    plane: new Plane([-1, 1], [-0.25, 0.75], 163, 163),
    members: {
      pirk3a: [1 / 4, 1 / 16],
      pirk3b: [(3 - Math.sqrt(3)) / 6, (Math.sqrt(3) - 1) / 8],
      erk3: [0, 1 / 4],
    },
    exact: (c1, c2, x) => [
      2 - x + ((1 + c1 - 4 * c2) * x ** 2) / 12,
      1 + ((c1 - 4 * c2) * x ** 2) / 12 + ((3 * (1 - 2 * c1) * (c1 + 4 * c2) - 1) * x ** 3) / 72,
    ],
  },
];

const CFL_NUMBERS: readonly number[] = [0.5, 0.7, 0.8, 0.9];
/** The CFL numbers of a grid's modes. A run at one is stable if all up to it are. */
const MODES: readonly number[] = Array.from({ length: 18 }, (_, k) => (k + 1) / 20);

/** The step matrix at each x, from one step of the real stepper on two oscillators for each. */
export function stepMatrices(
  order: number,
  c1: number,
  c2: number,
  xs: readonly number[],
): Invariants[] {
  const size = 2 * xs.length;
  const { final } = solve(
    {
      u0: Array.from({ length: size }, (_, i) => 1 - (i % 2)),
      v0: Array.from({ length: size }, (_, i) => i % 2),
      tspan: [0, 1],
      force: (_t, u, out) => u.forEach((value, i) => (out[i] = -xs[i >> 1] * value)),
    },
    {
      method: pirkMethod(pirkTable(order, [c1, c2])),
      fixedStep: 1,
      saveAt: 'end',
      onWarning: () => {},
    },
  );
  return xs.map((_, k) => {
    const [uu, uv, vu, vv] = [0, 1, size, size + 1].map((i) => final[2 * k + i]);
    return [uu + vv, uu * vv - uv * vu];
  });
}

/** Not negative where both eigenvalues are in the unit disc. It is scaled to stay finite at x = 0. */
function margin([trace, determinant]: Invariants, x: number): number {
  return Math.min(
    (1 - determinant) / x ** 2,
    (1 + determinant - trace) / x,
    1 + determinant + trace,
  );
}

function mapOf({ order, largestX, plane, members, exact }: Family): Figure {
  const xs = MODES.map((cfl) => largestX * cfl ** 2);
  let deviation = 0;
  const margins = Array.from(plane.xs, (c1, k) =>
    stepMatrices(order, c1, plane.ys[k], xs).map((measured, mode) => {
      const expected = exact(c1, plane.ys[k], xs[mode]);
      deviation = Math.max(deviation, ...measured.map((value, i) => Math.abs(value - expected[i])));
      return margin(measured, xs[mode]);
    }),
  );
  const regions = CFL_NUMBERS.map((cfl): Series => ({
    name: `CFL ${cfl}`,
    ...plane.outline(margins.map((modes) => Math.min(...modes.slice(0, MODES.indexOf(cfl) + 1)))),
  }));
  const points = Object.entries(members).map(([name, [c1, c2]]): Series => ({
    name,
    x: [c1],
    y: [c2],
    line: 'none',
    markers: true,
    color: '#111827',
  }));
  const svg = linePlot({
    title: `Stable PIRK methods of order ${order}`,
    x: { label: 'C₁', domain: plane.x },
    y: { label: 'C₂', domain: plane.y },
    series: [...regions, ...points],
    width: 600,
    height: 500,
  });
  const quantity = `order ${order}: distance of the trace and determinant from their closed forms`;
  const check: Check = { quantity, measured: deviation, expected: [0, 1e-11] };
  return { svg, checks: [check] };
}

export function pirkFigure(): Figure {
  const maps = FAMILIES.map(mapOf);
  return {
    svg: plotGrid(maps.map(({ svg }) => svg)),
    checks: maps.flatMap(({ checks }) => checks),
  };
}
