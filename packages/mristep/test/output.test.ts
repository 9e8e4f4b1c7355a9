import { createIntegrator, restoreIntegrator, RetryStep, solve } from 'gnomon-ode';
import { describe, expect, test } from 'vitest';
import { kpr, kprSolution } from '../../../examples/kpr/problem.js';
import { nestedKpr, nestedKprSolution } from '../../../examples/nested-kpr/problem.js';
import { maxDifference } from '../../../tests/support/assertions.js';
import { grid, kprFor, largestError, methods, robertson } from './support.js';

const CASES = [
  { method: 'mri-gark-erk45a' },
  { method: 'mri-gark-esdirk46a', controller: 'h-tol' },
  { method: 'imex-mri-sr32', controller: 'pidmr' },
  { method: 'merk54', controller: 'linear-linear', fastError: 'sa' },
  { method: 'mri-gark-erk33a', controller: 'pimr', fastError: 'fs' },
  { method: 'mri-gark-erk33a', fast: { method: 'esdirk436l2sa' } },
  { method: 'imex-mri-gark3b', fixedStep: 0.03 },
  { method: 'extmis54', fixedStep: 0.03 },
  { method: 'rmis-38' },
  { method: 'merb5' },
];

describe.each(CASES)('%j', (choice) => {
  const options = { rtol: 1e-6, ...choice };
  const problem = kprFor(choice.method, 2);

  test('output is right between steps, and changes none of them', () => {
    const plain = solve(problem, options);
    const looked = solve(problem, { ...options, saveAt: grid(0, 2, 400) });
    expect(largestError(looked, kprSolution)).toBeLessThan(2e-5);
    expect(looked.final).toEqual(plain.final);
    expect(looked.stats.steps).toBe(plain.stats.steps);
    // Nor does one output depend on the others.
    expect(solve(problem, { ...options, saveAt: [1.5] }).y[0]).toEqual(looked.y[300]);
  });

  test('a checkpoint from inside a step goes on to the same bits', () => {
    const first = createIntegrator(problem, options);
    first.advanceTo(0.7001);
    const second = restoreIntegrator(problem, first.checkpoint(), options);
    for (const t of [0.7002, 1.3, 2]) expect(second.advanceTo(t)).toEqual(first.advanceTo(t));
    expect(second.stats).toEqual(first.stats);
  });
});

test('events see every swing of the fast component, several in one slow step', () => {
  const { events, stats } = solve(kpr('explicit'), {
    fixedStep: 0.5,
    events: [{ when: (_t, y) => y[0] ** 2 - 3 }],
  });
  expect(stats.steps).toBe(16);
  expect(events).toHaveLength(50);
  events.forEach(({ t }, k) => expect(t).toBeCloseTo(((k + 0.5) * Math.PI) / 20, 3));
});

test('with a stiff fast term, a run restored at every step has the same states and output', () => {
  const options = { rtol: 1e-3, atol: [1e-6, 1e-9, 1e-6] };
  const whole = createIntegrator(robertson, options);
  let restored = createIntegrator(robertson, options);
  for (let from = 0; whole.step(); from = whole.t) {
    restored.step();
    restored = restoreIntegrator(robertson, restored.checkpoint(), options);
    expect(restored.y).toEqual(whole.y);
    const middle = (from + whole.t) / 2;
    expect(restored.interpolate(middle)).toEqual(whole.interpolate(middle));
  }
  expect(whole.stats.jacobians).toBeGreaterThan(0);
});

test('dense output resolves the fastest of three scales', () => {
  const solution = solve(nestedKpr(10, 1), { rtol: 1e-7, dense: true });
  for (const t of grid(0, 1, 500)) {
    expect(maxDifference(solution.at(t), nestedKprSolution(t, 10))).toBeLessThan(5e-6);
  }
});

const IMPLICIT = methods
  .map(({ name }) => name)
  .filter((name) => /imex|irk|implicit|backward/.test(name));

test.each(IMPLICIT)('a stiff slow term does not spoil the output of %s', (method) => {
  const exact = (t) => [Math.cos(t), Math.sin(20 * t)];
  // The second start lies off the slow manifold, where the stiff term is 10,000.
  for (const start of [1, 1.001]) {
    const problem = {
      y0: [start, 0],
      tspan: [0, 2],
      implicit: (t, y) => [-1e7 * (y[0] - Math.cos(t)), 0],
      explicit: (t) => [-Math.sin(t), 0],
      fast: (t) => [0, 20 * Math.cos(20 * t)],
    };
    const options = { method, fixedStep: 0.05, rtol: 1e-8 };
    const atSteps = largestError(solve(problem, options), exact);
    const between = largestError(solve(problem, { ...options, saveAt: grid(0, 2, 333) }), exact);
    expect(between).toBeLessThan(1.5 * atSteps + 1e-6);
  }
});

test('a step with more pieces than are kept is read in any order, in bounded memory', () => {
  const problem = {
    y0: [1, 0, 1],
    tspan: [0, 0.1],
    explicit: (_t, y) => [0, 0, -y[2]],
    fast: (_t, y, out) => out.set([1000 * y[1], -1000 * y[0], 0]),
  };
  let vectors = 0;
  const method = (context) => {
    const create = context.space.create.bind(context.space);
    context.space.create = () => (vectors++, create());
    return context.createStepper('mri-gark-erk45a');
  };
  const fast = { method: 'rk4', fixedStep: 1e-5 };
  const integrator = createIntegrator(problem, { method, fixedStep: 0.1, fast });
  integrator.step();
  for (const t of [0.09, 0.01, 0.07, 0.071, 0.099, 0.06]) {
    const exact = [Math.cos(1000 * t), -Math.sin(1000 * t), Math.exp(-t)];
    expect(maxDifference(integrator.interpolate(t), exact)).toBeLessThan(1e-6);
  }
  // Keeping every piece would take 30,000.
  expect(vectors).toBeLessThan(17000);
});

test('output falls back to a single rate where the polynomial leaves the domain of the fast term', () => {
  // Euler's step ends at 0 with the slope 2, so the cubic dips below zero; the solution does not.
  const problem = {
    y0: [1, 0],
    tspan: [0, 1],
    explicit: (t) => [3 * t - 1, 0],
    fast: (_t, y) => {
      if (y[0] < -0.01) throw new RetryStep();
      return [0, 1];
    },
  };
  const options = { method: 'mri-gark-forward-euler', fixedStep: 1, saveAt: [0.5] };
  const { y, stats } = solve(problem, options);
  expect(stats.inner.output.steps).toBeGreaterThan(0);
  // The solution 1 − t + 1.5 t², less half of what it misses the end of the step by.
  expect(maxDifference(y[0], [0.875 - 0.75, 0.5])).toBeLessThan(1e-6);
});
