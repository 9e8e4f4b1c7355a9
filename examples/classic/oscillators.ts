import type { Problem } from 'gnomon-ode/core';

/** Van der Pol's relaxation oscillator, ε y'' = (1 − y²) y' − y, over a little more than a period. */
export function vanDerPol(epsilon: number = 1e-6): Problem {
  const rate = 1 / epsilon;
  return {
    y0: [2, 0],
    tspan: [0, 2],
    rhs: (_t, y, ydot) => {
      ydot[0] = y[1];
      ydot[1] = ((1 - y[0] * y[0]) * y[1] - y[0]) * rate;
    },
    jacobian: (_t, y, J) => {
      J.set(0, 1, 1);
      J.set(1, 0, (-2 * y[0] * y[1] - 1) * rate);
      J.set(1, 1, (1 - y[0] * y[0]) * rate);
    },
  };
}

/** Field and Noyes' (1974) model of the Belousov-Zhabotinsky reaction. */
export function oregonator(): Problem {
  const [s, q, w] = [77.27, 8.375e-6, 0.161];
  return {
    y0: [1, 2, 3],
    tspan: [0, 360],
    rhs: (_t, y, ydot) => {
      ydot[0] = s * (y[1] + y[0] * (1 - q * y[0] - y[1]));
      ydot[1] = (y[2] - (1 + y[0]) * y[1]) / s;
      ydot[2] = w * (y[0] - y[2]);
    },
    jacobian: (_t, y, J) => {
      J.set(0, 0, s * (1 - 2 * q * y[0] - y[1]));
      J.set(0, 1, s * (1 - y[0]));
      J.set(1, 0, -y[1] / s);
      J.set(1, 1, -(1 + y[0]) / s);
      J.set(1, 2, 1 / s);
      J.set(2, 0, w);
      J.set(2, 2, -w);
    },
  };
}
