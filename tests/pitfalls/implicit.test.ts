import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, failure } from '../support/assertions.js';
import { families, scalar } from '../support/families.js';

it('shrinks the step at a singular matrix, and fails there with fixed steps', () => {
  const growth = { ...scalar((_t, y) => y, 1, [0, 1]), jacobian: (_t, _y, J) => J.set(0, 0, 1) };
  // The first stage of this method has the weight 1.
  const run = solve(growth, { method: 'sdirk212', initialStep: 1 });
  expectNear(run.final[0], Math.E, 1e-4);
  failure(() => solve(growth, { method: 'backward-euler', fixedStep: 1 }), 'singular-matrix');
});

it('never evaluates the explicit term inside the nonlinear iteration', () => {
  const explicit = (t, _y, ydot) => void (ydot[0] = Math.cos(t));
  const implicit = (_t, y, ydot) => void (ydot[0] = -100 * y[0] ** 3);
  const { stats } = solve({ y0: [1], tspan: [0, 1], explicit, implicit }, { fixedStep: 0.01 });
  // One call for each of the seven stages.
  expect(stats.evaluations.explicit).toBe(700);
  expect(stats.nonlinearIterations).toBeGreaterThan(1200);
});

describe.each(families.filter(({ newton }) => newton))(
  'implicit solves, under $name',
  ({ solve }) => {
    it('copes with a Jacobian of the wrong sign, or says that it cannot', () => {
      const problem = scalar((_t, y) => -1e6 * y, 1, [0, 1e-3]);
      const run = solve({ ...problem, jacobian: (_t, _y, J) => J.set(0, 0, 1e6) });
      expectNear(run.final[0], 0, 1e-7);
      expect(run.stats.steps).toBeLessThan(50_000);
    });

    it('is not fooled by a Jacobian that was right and is now far too large', () => {
      const rate = (t) => 1 + 1e8 * Math.exp(-40 * t);
      const problem = scalar(
        (t, y) => -rate(t) * (y - Math.sin(5 * t)) + 5 * Math.cos(5 * t),
        0,
        [0, 3],
      );
      const run = solve(problem);
      run.t.forEach((t, k) => expectNear(run.y[k][0], Math.sin(5 * t), 1e-4));
    });

    it('keeps iterating with a fixed step and a tight tolerance', () => {
      const cubic = scalar((_t, y) => -(y ** 3), 1, [0, 2]);
      const { final } = solve(cubic, { fixedStep: 0.2, rtol: 1e-12, atol: 1e-14 });
      expectNear(final[0], 1 / Math.sqrt(5), 2e-3);
    });

    it('differences components of every size', () => {
      const rhs = (_t, y, ydot) => ydot.set([1e4 * (1 - y[0]), -1e4 * y[1], -1e4 * (y[2] - 5e11)]);
      const run = solve({ y0: [0, 1e-12, 1e12], tspan: [0, 100], rhs });
      expect([run.final[0], run.final[2] / 5e11]).toEqual([
        expect.closeTo(1, 5),
        expect.closeTo(1, 5),
      ]);
      // With a zero column, the step would stay near 1e-4.
      expect(run.stats.steps).toBeLessThan(2000);
    });
  },
);
