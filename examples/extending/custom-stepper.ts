// A stepper only attempts steps. Step control, events and dense output come from the time loop.
import assert from 'node:assert/strict';
import { createContainer, definePlugin, solve } from 'gnomon-ode';
import type { Method, Solution, Stepper, StepperContext } from 'gnomon-ode';
import { checkStepper } from 'gnomon-ode/testing';

/** Kutta's third-order method, with the midpoint rule for an error estimate. */
function kutta<V>({ space, rhs, weights }: StepperContext<V>): Stepper<V> {
  const [k1, k2, k3] = [space.create(), space.create(), space.create()];
  return {
    order: 3,
    errorOrder: 2,
    attempt(t: number, h: number, y: V, yNew: V): number {
      rhs(t, y, k1);
      space.linearSum(yNew, 1, y, h / 2, k1);
      rhs(t + h / 2, yNew, k2);
      space.linearSum(yNew, 1, y, -h, k1);
      space.linearSum(yNew, 1, yNew, 2 * h, k2);
      rhs(t + h, yNew, k3);
      // k1 becomes the gap to the midpoint rule, h (k1 − 2 k2 + k3) / 6.
      space.linearSum(k1, h / 6, k1, h / 6, k3);
      space.linearSum(k1, 1, k1, -h / 3, k2);
      space.linearSum(yNew, 1, y, h, k2);
      space.linearSum(yNew, 1, yNew, 1, k1);
      return space.norm(k1, weights);
    },
  };
}

const method: Method = {
  name: 'kutta3',
  family: 'mine',
  order: 3,
  embeddedOrder: 2,
  create: kutta,
};

const solution: Solution = solve(
  { y0: [1, 0], tspan: [0, 10], rhs: (_t, y, ydot) => ydot.set([y[1], -y[0]]) },
  {
    container: createContainer(definePlugin({ methods: [method] })),
    method: 'kutta3',
    dense: true,
    events: [{ when: (_t, y) => y[0], terminal: true }],
  },
);

console.log(`cos t first vanishes at ${solution.finalTime}, and cos 1 is ${solution.at(1)[0]}`);
assert(Math.abs(solution.finalTime - Math.PI / 2) < 1e-6);
assert(Math.abs(solution.at(1)[0] - Math.cos(1)) < 1e-6);
checkStepper(method);
