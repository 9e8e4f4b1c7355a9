import { solve } from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, test } from 'vitest';
import { kprSolution } from '../../../examples/kpr/problem.js';
import { nestedKpr, nestedKprSolution } from '../../../examples/nested-kpr/problem.js';
import { maxDifference } from '../../../tests/support/assertions.js';
import reference from './data/kpr-fixed-steps.json';
import { kprFor, largestError, methods } from './support.js';

const TIGHT = { rtol: 1e-13, atol: 1e-13 };
const SPAN = 2.5 * Math.PI;

/** Steps with the embedded solution of a method. */
function embeddingOf(name) {
  return (context) => {
    const stepper = context.createStepper(name, { estimateError: true });
    return {
      order: stepper.errorOrder,
      attempt(t, h, y, yNew) {
        stepper.restart(true);
        const outcome = stepper.attempt(t, h, y, yNew);
        context.space.copy(yNew, stepper.runner.embedded);
        return outcome;
      },
    };
  };
}

test('there are 37 methods', () => {
  expect(methods.map(({ name }) => name).sort()).toEqual(Object.keys(reference.methods).sort());
  expect(methods).toHaveLength(37);
});

describe.each(methods)('$name', ({ name, order, embeddedOrder }) => {
  const expected = reference.methods[name];
  const tolerance = name === 'merb6' ? 1e-7 : 1e-10;
  const oneStep = (method) =>
    solve(kprFor(name, Math.PI / 16), { method, fixedStep: Math.PI / 16, ...TIGHT }).final;

  test('matches the reference on KPR, and shows its order there', () => {
    const errors = expected.runs.map(([steps, ...end]) => {
      const solution = solve(kprFor(name), { method: name, fixedStep: SPAN / steps, ...TIGHT });
      expect(maxDifference(solution.final, end)).toBeLessThan(tolerance);
      return largestError(solution, kprSolution);
    });
    expect(order).toBe(expected.order);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(order - 0.25);
    expect(maxDifference(oneStep(name), expected.oneStep)).toBeLessThan(tolerance);
  });

  test('shows its order backwards in time, between the steps too', () => {
    const problem = knownProblem('imex-multirate', { tspan: [2, 0] });
    // The error of merb6 meets its round-off, near 1e-9, before 32 steps.
    const steps = name === 'merb6' ? [4, 8, 12] : [8, 16, 32];
    expect(measureOrder(name, { problem, steps, dense: true }).order).toBeGreaterThan(order - 0.35);
  });

  if (embeddedOrder !== null) {
    test('has an embedding that matches the reference and shows its order', () => {
      const method = embeddingOf(name);
      expect(maxDifference(oneStep(method), expected.oneStepEmbedded)).toBeLessThan(tolerance);
      const [coarse, fine] = [40, 80].map((steps) =>
        largestError(
          solve(kprFor(name, 1), { method, fixedStep: 1 / steps, ...TIGHT }),
          kprSolution,
        ),
      );
      expect(Math.log2(coarse / fine)).toBeGreaterThan(embeddedOrder - 0.25);
    });
  }
});

test('nested MRI-GARK has the errors of an independent implementation', () => {
  const method = 'mri-gark-erk45a';
  [4.83e-7, 2.64e-8, 1.54e-9].forEach((expected, k) => {
    const fixedStep = 1 / (20 * 2 ** k);
    const fast = { method, fixedStep: fixedStep / 10 };
    const { final } = solve(nestedKpr(5, 1), { method, fixedStep, fast, ...TIGHT });
    expect(maxDifference(final, nestedKprSolution(1, 5)) / expected).toBeCloseTo(1, 1);
  });
});

test('extmis54 keeps order 4 with one Runge-Kutta step in each stage', () => {
  const problem = knownProblem('multirate');
  const options = (h) => ({ fast: { method: 'rk4', fixedStep: h } });
  expect(measureOrder('extmis54', { problem, steps: [16, 32, 64], options }).order).toBeGreaterThan(
    3.7,
  );
});

test('RMIS keeps a linear invariant of the whole right side', () => {
  const problem = {
    y0: [1, 0.5],
    tspan: [0, 2],
    explicit: (t, y) => [Math.sin(t) * y[1] ** 2, y[0]],
    fast: (t, y) => [-y[0] - 5 * y[0] * y[1], 5 * y[0] * y[1] - Math.sin(t) * y[1] ** 2],
  };
  const { final } = solve(problem, { method: 'rmis-38', fixedStep: 0.1, rtol: 1e-3 });
  expect(final[0] + final[1]).toBeCloseTo(1.5, 13);
});
