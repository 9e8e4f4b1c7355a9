import { solve } from 'gnomon-ode';

/** y' = rate y², which blows up before t = 1 if the rate is above 1. */
export default function member(rate, index) {
  if (rate === 'exit') process.exit(3);
  while (rate === 'endless');
  if (rate === 'not plain') return new WeakMap();
  if (rate?.params) {
    const rhs = (t, _y, ydot, p) => void (ydot[0] = p.gain * p.feed(t));
    return solve({ y0: [0], tspan: [0, 100], rhs, params: rate.params }).final[0];
  }
  return { index, solution: solve({ y0: [1], tspan: [0, 1], rhs: (_t, y) => [rate * y[0] ** 2] }) };
}
