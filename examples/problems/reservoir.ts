// A reservoir that rain fills and a leak drains. Time is in hours, and the level in millimetres.
import { timeSeries, type Problem } from 'gnomon-ode';

const reservoir: Problem<Float64Array, { leak: number; rain: (t: number) => number }> = {
  y0: [0],
  tspan: [0, 48],
  names: ['level'],
  params: { leak: 0.1, rain: timeSeries([0, 6, 12, 48], [0, 2, 0, 0], { between: 'hold' }) },
  rhs(t, y, ydot, { leak, rain }) {
    ydot[0] = rain(t) - leak * y[0];
  },
};

export default reservoir;
