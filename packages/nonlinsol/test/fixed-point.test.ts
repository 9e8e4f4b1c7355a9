import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { expectNear, failure } from '../../../tests/support/assertions.js';

const relaxing = {
  y0: [1, 1],
  tspan: [0, 1],
  rhs: (t, y) => [-80 * (y[0] - Math.cos(t)) - Math.sin(t), -y[1] * y[1]],
};
const run = (andersonDepth, more = {}) =>
  solve(relaxing, {
    method: 'esdirk436l2sa',
    nonlinearSolver: 'fixed-point',
    nonlinear: { andersonDepth },
    ...more,
  });

it.each([0, 1, 3, 10])('converges at depth %i, with no Jacobian', (depth) => {
  const { final, stats } = run(depth);
  expectNear(final[0], Math.cos(1), 1e-5);
  expectNear(final[1], 0.5, 1e-5);
  expect([stats.jacobians, stats.factorizations]).toEqual([0, 0]);
});

it('converges with acceleration where the plain iteration diverges', () => {
  failure(() => run(0, { fixedStep: 0.1 }), 'nonlinear-solver');
  expectNear(run(3, { fixedStep: 0.1 }).final[0], Math.cos(1), 1e-4);
});
