import { InputError } from '@gnomon-ode/core';
import type { RungeKuttaTable } from '@gnomon-ode/tableaus';

/** Tables by their free parameters. A singular choice is an `InputError`. */
export interface TableFamilies {
  /** The explicit tables of order 2 with two stages; `c2` is not 0. */
  explicit2(c2: number): RungeKuttaTable;
  /** The explicit tables of order 3 with three stages; 0, `c2` and `c3` differ, and `c2` is not 2/3. */
  explicit3(c2: number, c3: number): RungeKuttaTable;
  /** The explicit tables of order 4 with four stages; 0, `c2`, `c3` and 1 differ, and `c2` is not 1/2. */
  explicit4(c2: number, c3: number): RungeKuttaTable;
  /** The θ-method: order 2 at 1/2 and 1 elsewhere, and A-stable from 1/2 on. */
  theta(theta: number): RungeKuttaTable;
  /** Two-stage SDIRK: A-stable from γ = 1/4 on, and of order 2, or 3 at γ = (3 ± √3)/6. */
  sdirk2(gamma: number): RungeKuttaTable;
}

function table(order: number, A: number[][], b: number[], c: number[]): RungeKuttaTable {
  if ([...A.flat(), ...b].every(Number.isFinite)) return { order, A, b, c };
  throw new InputError('parameters', `the family has no table with the nodes ${c.join(', ')}.`);
}

/** Kutta, 1901. */
function explicit3(u: number, v: number): RungeKuttaTable {
  const b2 = (3 * v - 2) / (6 * u * (v - u));
  const b3 = (2 - 3 * u) / (6 * v * (v - u));
  const a32 = 1 / (6 * b3 * u);
  return table(3, [[], [u], [v - a32, a32]], [1 - b2 - b3, b2, b3], [0, u, v]);
}

/** Kutta, 1901. */
function explicit4(u: number, v: number): RungeKuttaTable {
  const d = 6 * u * v - 4 * (u + v) + 3;
  const b2 = (2 * v - 1) / (12 * u * (v - u) * (1 - u));
  const b3 = (1 - 2 * u) / (12 * v * (v - u) * (1 - v));
  const b4 = d / (12 * (1 - u) * (1 - v));
  const a32 = (v * (v - u)) / (2 * u * (1 - 2 * u));
  const a42 = ((1 - u) * (u + v - 1 - (2 * v - 1) ** 2)) / (2 * u * (v - u) * d);
  const a43 = ((1 - 2 * u) * (1 - u) * (1 - v)) / (v * (v - u) * d);
  const A = [[], [u], [v - a32, a32], [1 - a42 - a43, a42, a43]];
  return table(4, A, [1 - b2 - b3 - b4, b2, b3, b4], [0, u, v, 1]);
}

/** Parametrised families of Runge-Kutta tables, each with its stated `order`. */
export const tableFamilies: TableFamilies = {
  explicit2: (c2) => table(2, [[], [c2]], [1 - 0.5 / c2, 0.5 / c2], [0, c2]),
  explicit3,
  explicit4,
  theta: (theta) =>
    table(theta === 0.5 ? 2 : 1, [[], [1 - theta, theta]], [1 - theta, theta], [0, 1]),
  sdirk2: (gamma) => table(2, [[gamma], [1 - 2 * gamma, gamma]], [0.5, 0.5], [gamma, 1 - gamma]),
};
