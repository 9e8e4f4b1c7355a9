import type { Problem } from 'gnomon-ode/core';

/** Schäfer's (1975) eight reactants of a plant's response to high irradiance. */
export function hires(): Problem {
  return {
    y0: [1, 0, 0, 0, 0, 0, 0, 0.0057],
    tspan: [0, 321.8122],
    rhs: (_t, y, ydot) => {
      ydot[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
      ydot[1] = 1.71 * y[0] - 8.75 * y[1];
      ydot[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
      ydot[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
      ydot[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
      ydot[5] = 0.69 * y[3] + 1.71 * y[4] - 280 * y[5] * y[7] - 0.43 * y[5] + 0.69 * y[6];
      ydot[6] = 280 * y[5] * y[7] - 1.81 * y[6];
      ydot[7] = -280 * y[5] * y[7] + 1.81 * y[6];
    },
    jacobian: (_t, y, J) => {
      J.set(0, 0, -1.71);
      J.set(0, 1, 0.43);
      J.set(0, 2, 8.32);
      J.set(1, 0, 1.71);
      J.set(1, 1, -8.75);
      J.set(2, 2, -10.03);
      J.set(2, 3, 0.43);
      J.set(2, 4, 0.035);
      J.set(3, 1, 8.32);
      J.set(3, 2, 1.71);
      J.set(3, 3, -1.12);
      J.set(4, 4, -1.745);
      J.set(4, 5, 0.43);
      J.set(4, 6, 0.43);
      J.set(5, 3, 0.69);
      J.set(5, 4, 1.71);
      J.set(5, 5, -280 * y[7] - 0.43);
      J.set(5, 6, 0.69);
      J.set(5, 7, -280 * y[5]);
      J.set(6, 5, 280 * y[7]);
      J.set(6, 6, -1.81);
      J.set(6, 7, 280 * y[5]);
      J.set(7, 5, -280 * y[7]);
      J.set(7, 6, 1.81);
      J.set(7, 7, -280 * y[5]);
    },
  };
}
