import { solve } from 'gnomon-ode';

/** y' = rate y², which blows up before t = 1 if the rate is above 1. */
export default function member(rate, index) {
  if (rate === 'exit') process.exit(3);
  while (rate === 'endless');
  if (rate === 'not plain') return new WeakMap();
  return { index, solution: solve({ y0: [1], tspan: [0, 1], rhs: (_t, y) => [rate * y[0] ** 2] }) };
}
