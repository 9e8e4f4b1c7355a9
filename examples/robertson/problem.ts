/** Robertson's (1966) three reactions, whose rates span nine orders of magnitude. */
import type { Matrix, Problem } from 'gnomon-ode/core';

const NAMES: readonly string[] = ['A', 'B', 'C'];

function firstTwoRates(y: Float64Array, ydot: Float64Array): void {
  ydot[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
  ydot[1] = -ydot[0] - 3e7 * y[1] * y[1];
}

function firstTwoRows(y: Float64Array, J: Matrix): void {
  J.set(0, 0, -0.04);
  J.set(0, 1, 1e4 * y[2]);
  J.set(0, 2, 1e4 * y[1]);
  J.set(1, 0, 0.04);
  J.set(1, 1, -1e4 * y[2] - 6e7 * y[1]);
  J.set(1, 2, -1e4 * y[1]);
}

/** As three differential equations. */
export function robertson(end: number = 1e11): Problem {
  return {
    y0: [1, 0, 0],
    tspan: [0, end],
    names: NAMES,
    rhs: (_t, y, ydot) => {
      firstTwoRates(y, ydot);
      ydot[2] = 3e7 * y[1] * y[1];
    },
    jacobian: (_t, y, J) => {
      firstTwoRows(y, J);
      J.set(2, 1, 6e7 * y[1]);
    },
  };
}

/** As a DAE of index 1, with the conservation of mass in place of the third equation. */
export function robertsonDae(end: number = 1e11): Problem {
  return {
    y0: [1, 0, 0],
    tspan: [0, end],
    names: NAMES,
    mass: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 0],
    ],
    rhs: (_t, y, ydot) => {
      firstTwoRates(y, ydot);
      ydot[2] = y[0] + y[1] + y[2] - 1;
    },
    jacobian: (_t, y, J) => {
      firstTwoRows(y, J);
      for (let j = 0; j < 3; j++) J.set(2, j, 1);
    },
  };
}
