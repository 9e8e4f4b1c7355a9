// Multirate: u swings forty times faster than v, and each pulls on the other.
// The slow term is called only at the slow steps.
import type { Problem } from 'gnomon-ode';

const OMEGA: number = 40;

export function exact(t: number): number[] {
  return [Math.sin(t) + 0.3 * Math.sin(OMEGA * t), 2 + Math.cos(t)];
}

const twoSpeeds: Problem = {
  y0: exact(0),
  tspan: [0, 8],
  names: ['u (fast)', 'v (slow)'],
  fast(t, y, ydot) {
    const [u, v] = exact(t);
    const drive = Math.cos(t) + 0.3 * OMEGA * Math.cos(OMEGA * t);
    ydot[0] = drive - 5 * (y[0] - u) + (y[1] - v);
    ydot[1] = 0;
  },
  explicit(t, y, ydot) {
    const [u, v] = exact(t);
    ydot[0] = 0;
    ydot[1] = -Math.sin(t) + 0.1 * (y[0] - u) - (y[1] ** 2 - v ** 2) / 4;
  },
};

export default twoSpeeds;
