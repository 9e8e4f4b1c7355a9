// A ball that loses a tenth of its speed at each bounce.
import type { Options, Problem } from 'gnomon-ode';

const ball: Problem = {
  y0: [10, 0],
  tspan: [0, 15],
  names: ['height', 'velocity'],
  rhs(_t, y, ydot) {
    ydot[0] = y[1];
    ydot[1] = -9.81;
  },
};

export default ball;
export const options: Options = {
  events: [{ when: (_t, y) => y[0], direction: -1, apply: (_t, y) => [0, -0.9 * y[1]] }],
};
