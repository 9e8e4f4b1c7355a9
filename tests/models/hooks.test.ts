import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, refusal } from '../support/assertions.js';
import { model, solvers } from '../support/models.js';

/** Euler's rigid body, which stays on the unit sphere. */
const body = model([Math.cos(1.1), 0, Math.sin(1.1)], [0, 30], (_t, [x, y, z]) => [
  0.5 * y * z,
  -x * z,
  0.5 * x * y,
]);
const radius = (y) => Math.hypot(y[0], y[1], y[2]);
const wavy = model([1], [0, 10], (t, y) => [y[0] * Math.cos(t)]);

/** The state at the end, which a run through a checkpoint must reach to the same bits. */
function acrossCheckpoint(problem, options) {
  const first = createIntegrator(problem, options);
  first.advanceTo(0.4 * problem.tspan[1]);
  const second = restoreIntegrator(problem, first.checkpoint(), options);
  expect(second.localError).toBe(first.localError);
  expect(second.derivative(second.t)).toEqual(first.derivative(first.t));
  expect(second.advanceTo(problem.tspan[1])).toEqual(first.advanceTo(problem.tspan[1]));
  return second.y;
}

describe.each(solvers)('hooks, under $name', ({ solve, create, pose, method, options: own }) => {
  it('projects each step onto a sphere', () => {
    const afterStep = (_t, y) => {
      const length = radius(y);
      for (let i = 0; i < 3; i++) y[i] /= length;
    };
    const options = { ...own, method, rtol: 1e-3, atol: 1e-4 };
    expect(Math.abs(radius(solve(body, options).final) - 1)).toBeGreaterThan(1e-9);
    const run = solve(body, { ...options, afterStep });
    for (const y of run.y) expectNear(radius(y), 1, 1e-15);
    expect(acrossCheckpoint(pose(body), { ...options, afterStep })).toEqual(run.final);
  });

  it('keeps every step within stableStep', () => {
    const stableStep = (_t, y) => 0.1 / y[0];
    const { t, y, final } = solve(wavy, { rtol: 1e-2, stableStep });
    t.slice(1).forEach((time, k) =>
      expect(time - t[k]).toBeLessThan(1.000001 * stableStep(0, y[k])),
    );
    expect(acrossCheckpoint(pose(wavy), { ...own, method, rtol: 1e-2, stableStep })).toEqual(final);
  });

  it('takes its accuracy from errorWeights', () => {
    const errorWeights = (_y, out) => void out.fill(1e6);
    const final = acrossCheckpoint(pose(wavy), { method, rtol: 0.1, atol: 0.1, errorWeights });
    expectNear(final[0], Math.exp(Math.sin(10)), 1e-3);
  });

  it('gives the derivatives of the interpolant, and the error of the last step', () => {
    const integrator = create(wavy, { rtol: 1e-7 });
    const [y] = integrator.advanceTo(1);
    expect(integrator.derivative(1, 0)[0]).toBe(y);
    expectNear(integrator.derivative(1, 1)[0], y * Math.cos(1), 1e-3);
    expectNear(integrator.derivative(1, 2)[0], y * (Math.cos(1) ** 2 - Math.sin(1)), 0.1);
    expect(integrator.localError).toBeGreaterThan(0);
    expect(integrator.localError).toBeLessThanOrEqual(1);
  });
});

describe('hooks that cannot be used', () => {
  it('are refused by name', () => {
    refusal(() => solve(wavy, { method: 'bdf', afterStage: () => undefined }), 'afterStage');
    refusal(() => solve(wavy, { stableStep: () => 0 }), 'stableStep');
    refusal(() => solve(wavy, { errorWeights: () => undefined }), 'errorWeights');
    const integrator = createIntegrator(wavy);
    refusal(() => integrator.derivative(0), 't');
    integrator.step();
    refusal(() => integrator.derivative(integrator.t, 30), 'k');
    refusal(() => integrator.derivative(9), 't');
  });
});

describe.each(['tsitouras5', 'bogacki-shampine3', 'esdirk436l2sa', 'rodas5p'])(
  'a dissipated invariant, under %s',
  (method) => {
    const energy = (y) => y[0] ** 2 + y[1] ** 2;
    const damped = (rate, end) => model([1, 0], [0, end], (_t, [x, v]) => [v, -x - rate * v]);
    function exactEnergy(rate, t) {
      const omega = Math.sqrt(1 - rate ** 2 / 4);
      const [c, s] = [Math.cos(omega * t), Math.sin(omega * t) / omega];
      return Math.exp(-rate * t) * energy([c + (rate / 2) * s, -s]);
    }

    it('falls as the equations say, and far more exactly than the tolerance', () => {
      const options = { method, rtol: 1e-3, atol: 1e-3 };
      const [plain, relaxed] = [undefined, energy].map((invariant) =>
        Math.abs(
          energy(acrossCheckpoint(damped(1e-4, 100), { ...options, invariant })) -
            exactEnergy(1e-4, 100),
        ),
      );
      expect(relaxed).toBeLessThan(Math.min(1e-4, plain / 10));
    });

    it('costs no accuracy under strong damping', () => {
      const { final } = solve(damped(1, 10), {
        method,
        rtol: 1e-8,
        atol: 1e-12,
        invariant: energy,
      });
      expectNear(energy(final) / exactEnergy(1, 10), 1, 1e-6);
    });
  },
);
