// Lorenz's (1963) model of convection, which is chaotic.
import type { Problem } from 'gnomon-ode';

const lorenz: Problem<Float64Array, { sigma: number; rho: number; beta: number }> = {
  y0: [1, 1, 1],
  tspan: [0, 20],
  names: ['x', 'y', 'z'],
  params: { sigma: 10, rho: 28, beta: 8 / 3 },
  rhs(_t, y, ydot, { sigma, rho, beta }) {
    ydot[0] = sigma * (y[1] - y[0]);
    ydot[1] = y[0] * (rho - y[2]) - y[1];
    ydot[2] = y[0] * y[1] - beta * y[2];
  },
};

export default lorenz;
