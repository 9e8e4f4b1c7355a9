// The Belousov-Zhabotinsky reaction of Field and Noyes (1974): stiff, with sudden bursts.
import type { Problem } from 'gnomon-ode';
import type { PlotSettings } from 'gnomon-ode/cli';

const oregonator: Problem = {
  y0: [1, 2, 3],
  tspan: [0, 360],
  names: ['HBrO₂', 'Br⁻', 'Ce⁴⁺'],
  rhs(_t, y, ydot) {
    ydot[0] = 77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1]));
    ydot[1] = (y[2] - (1 + y[0]) * y[1]) / 77.27;
    ydot[2] = 0.161 * (y[0] - y[2]);
  },
};

export default oregonator;
export const plot: PlotSettings = { logY: true };
