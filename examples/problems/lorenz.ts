// Lorenz's (1963) model of convection, which is chaotic.
import type { Problem } from 'gnomon-ode';

const lorenz: Problem = {
  y0: [1, 1, 1],
  tspan: [0, 20],
  names: ['x', 'y', 'z'],
  rhs(_t, y, ydot) {
    ydot[0] = 10 * (y[1] - y[0]);
    ydot[1] = y[0] * (28 - y[2]) - y[1];
    ydot[2] = y[0] * y[1] - (8 / 3) * y[2];
  },
};

export default lorenz;
