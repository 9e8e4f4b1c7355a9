// Steppers made of steppers: the midpoint rule raised to order 4, and then made adaptive.
import assert from 'node:assert/strict';
import { solve, stepDoubling, symmetricComposition, type Method } from 'gnomon-ode';
import { knownProblem, measureOrder, type KnownProblem } from 'gnomon-ode/testing';

const fourth: Method = symmetricComposition('implicit-midpoint');
const order: number = measureOrder(fourth, { steps: [8, 16, 32] }).order;
console.log(`${fourth.name} has the measured order ${order.toFixed(2)}`);
assert(Math.abs(order - 4) < 0.2);

const { problem, exact }: KnownProblem = knownProblem('rhs', { tspan: [0, 10] });
for (const rtol of [1e-4, 1e-8]) {
  const { final, stats } = solve(problem, { method: stepDoubling(fourth), rtol, atol: rtol });
  const error = Math.abs(final[0] - exact(10)[0]);
  console.log(`tolerance ${rtol}: error ${error.toExponential(1)} in ${stats.steps} steps`);
  assert(error < 10 * rtol);
}
