import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { refusal } from '../../../tests/support/assertions.js';

/** A unit vector that turns quickly, at a rate that decays slowly. */
const spin = {
  y0: [1, 0, 50],
  tspan: [0, 2],
  fast: (_t, [u, v, rate]) => [rate * v, -rate * u, 0],
  explicit: (_t, y) => [0, 0, -0.5 * y[2]],
};
const rough = { fixedStep: 0.1, fast: { method: 'heun-euler2', fixedStep: 0.005 } };
const lengthError = (y) => Math.abs(Math.hypot(y[0], y[1]) - 1);

function normalise(_t, y) {
  const length = Math.hypot(y[0], y[1]);
  y[0] /= length;
  y[1] /= length;
}

describe.each(['mri-gark-erk45a', 'merk43', 'imex-mri-sr32'])('%s', (method) => {
  it('afterFast projects the result of each fast solve', () => {
    expect(lengthError(solve(spin, { method, ...rough }).final)).toBeGreaterThan(1e-2);
    const { y } = solve(spin, { method, ...rough, afterFast: normalise });
    expect(Math.max(...y.map(lengthError))).toBeLessThan(1e-14);
  });

  it.each(['h-tol', 'pimr'])('the hooks enclose all fast evaluations under %s', (controller) => {
    let start = NaN;
    let times = [];
    let enclosed = 0;
    const fast = (t, y) => (times.push(t), spin.fast(t, y));
    const beforeFast = (t) => {
      expect([start, times]).toEqual([NaN, []]);
      start = t;
    };
    const afterFast = (t) => {
      expect(times.every((time) => time > start - 1e-12 && time < t + 1e-12)).toBe(true);
      enclosed += times.length;
      [start, times] = [NaN, []];
    };
    const options = { method, controller, rtol: 1e-3, beforeFast, afterFast };
    expect(solve({ ...spin, fast }, options).stats.evaluations.fast).toBe(enclosed);
  });
});

it('beforeFast prepares what the fast term reads', () => {
  // The rate is held over each of the four fast solves, so the result is a left Riemann sum.
  let held = NaN;
  const problem = { y0: [0], tspan: [0, 1], explicit: () => [0], fast: () => [held] };
  const options = { method: 'mri-gark-forward-euler', fixedStep: 0.25 };
  const { final } = solve(problem, { ...options, beforeFast: (t) => (held = t) });
  expect(final[0]).toBeCloseTo(0.375, 12);
});

it('the hooks act after a checkpoint as before it, and must be given again', () => {
  const starts = [];
  const options = { rtol: 1e-2, afterFast: normalise, beforeFast: (t) => starts.push(t) };
  const run = createIntegrator(spin, options);
  run.step();
  run.step();
  const bytes = run.checkpoint();
  const finish = (integrator) => {
    starts.length = 0;
    while (integrator.step());
    return [integrator.y, [...starts]];
  };
  const [final, expected] = finish(run);
  expect(finish(restoreIntegrator(spin, bytes, options))).toEqual([final, expected]);
  expect(expected.length).toBeGreaterThan(5);
  expect(lengthError(final)).toBeLessThan(1e-14);
  refusal(() => restoreIntegrator(spin, bytes), 'afterFast');
});
