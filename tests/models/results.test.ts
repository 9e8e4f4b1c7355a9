import { solve, solveAsync } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { surveyProblems } from '../../packages/bench/src/survey/detest.js';
import { forms } from '../../packages/bench/src/survey/forms.js';
import { isWellEstimated } from '../../packages/bench/src/survey/measure.js';
import { expectNear, failure, refusal } from '../support/assertions.js';
import { codes, model, quiet, solvers } from '../support/models.js';

const wavy = model([1], [0, 20], (t, y) => [y[0] * Math.cos(t)]);
const exact = Math.exp(Math.sin(20));

function expectWithinTwice({ error, final }, reference = exact) {
  expect(Math.abs(Math.log2(error[0] / Math.abs(final[0] - reference)))).toBeLessThan(1);
}

describe('errorEstimate', () => {
  it.each(solvers)('is within a factor of 2 under $name, and changes nothing else', ({ solve }) => {
    const options = { rtol: 1e-4, atol: 1e-4, ...quiet };
    const run = solve(wavy, { ...options, errorEstimate: true });
    expectWithinTwice(run);
    const plain = solve(wavy, options);
    expect([run.final, run.stats, plain.error]).toEqual([plain.final, plain.stats, undefined]);
  });

  it('is within a factor of 2 on nine in ten runs of the survey', () => {
    const quick = forms.filter(({ name }) => ['auto', 'BDF', 'Radau', 'Rosenbrock'].includes(name));
    const runs = quick.flatMap((form) =>
      surveyProblems.map((problem) => isWellEstimated(form, problem, 1e-4)),
    );
    expect(runs.filter(Boolean).length).toBeGreaterThanOrEqual(90);
  });

  it('serves fixed steps, steps at their limit, own weights and solveAsync', async () => {
    expectWithinTwice(
      solve(wavy, { ...quiet, errorEstimate: true, method: 'forward-euler', fixedStep: 0.002 }),
    );
    expectWithinTwice(solve(wavy, { errorEstimate: true, maxStep: 0.05 }));
    expectWithinTwice(solve(wavy, { ...quiet, errorEstimate: true, errorWeights: () => [1e4] }));
    expectWithinTwice(await solveAsync(wavy, { errorEstimate: true }));
  });

  it('starts its second run from the params that the first began with', () => {
    const problem = model([1], [0, 2], (_t, y, p) => [p.sign * y[0]], { params: { sign: 1 } });
    let steps = 0;
    const events = [{ at: 1.5, apply: (_t, _y, p) => void (p.sign *= -1) }];
    const run = solve(problem, { errorEstimate: true, events, onStep: () => steps++ });
    expectWithinTwice(run, Math.E);
    expect(steps).toBe(run.stats.steps);
  });

  it('warns of an error beyond 100 tolerances', () => {
    const lorenz = model([1, 1, 1], [0, 30], (_t, [x, y, z]) => [
      10 * (y - x),
      x * (28 - z) - y,
      x * y - (8 / 3) * z,
    ]);
    expect(codes(solve(lorenz, { ...quiet, errorEstimate: true }))).toEqual(['large-error']);
    expect(codes(solve(wavy, { errorEstimate: true }))).toEqual([]);
  });

  it('warns, and gives no number, if the second run fails', () => {
    let calls = 0;
    const limit = solve(wavy).stats.evaluations.rhs;
    const problem = model([1], [0, 20], (t, y) => [++calls > limit ? NaN : y[0] * Math.cos(t)]);
    const run = solve(problem, { ...quiet, errorEstimate: true });
    expect([run.error[0], codes(run)]).toEqual([Infinity, ['large-error']]);
  });
});

describe('saveEvery and column', () => {
  it('save evenly from the start, and the end', () => {
    expect(solve(wavy, { saveEvery: 6 }).t).toEqual([0, 6, 12, 18, 20]);
    expect(solve({ ...wavy, tspan: [0.7, 0.3] }, { saveEvery: 0.1 }).t).toEqual([
      0.7, 0.6, 0.5, 0.4, 0.3,
    ]);
    expect(solve({ ...wavy, tspan: [2, 2] }, { saveEvery: 1 }).t).toEqual([2]);
    refusal(() => solve(wavy, { saveEvery: 1, saveAt: 'end' }), 'saveEvery');
    refusal(() => solve(wavy, { saveEvery: 1e-12 }), 'saveEvery');
  });

  it('give one component by its name or index', () => {
    const run = solve({ ...wavy, names: ['size'] }, { saveEvery: 0.5 });
    run.column('size').forEach((y, k) => expectNear(y, Math.exp(Math.sin(k / 2)), 1e-4));
    expect(run.column(0)).toHaveLength(41);
    expect(refusal(() => run.column('seize'), 'column').message).toContain('"size"');
    refusal(() => run.column(1), 'column');
  });

  it.each(solvers)(
    'change no step under $name, with events and a term at its edge',
    ({ solve }) => {
      const tank = model([0], [0, 10], (_t, [h]) => [1 - Math.sqrt(h)]);
      const events = [
        { every: 4, apply: (_t, y) => void (y[0] = 0) },
        { when: (_t, y) => y[0] - 0.5 },
      ];
      const [first, ...others] = [{ saveAt: 'end' }, { saveEvery: 0.01 }, { dense: true }].map(
        (saving) => {
          const { final, stats } = solve(tank, { rtol: 1e-4, atol: 1e-6, events, ...saving });
          return [final, stats.steps];
        },
      );
      expect(others).toEqual([first, first]);
    },
  );
});

describe('the advice of a failure', () => {
  const stiff = model([1], [0, 1], (t, y) => [-1e9 * (y[0] - Math.cos(t))]);

  it.each(['auto', 'bdf', 'rodas5p', 'radau-iia5'])(
    'suggests no implicit method under %s',
    (method) => {
      const { message } = failure(() => solve(stiff, { method, maxSteps: 5 }), 'max-steps');
      expect(message).not.toMatch(/implicit|auto|bdf|rodas|radau/);
      expect(message).toContain('maxSteps');
    },
  );

  it('mentions a Jacobian only if one was given', () => {
    const refusing = {
      method: 'bdf',
      nonlinearSolver: () => ({ solve: () => 'nonlinear-solver' }),
    };
    const messageOf = (fields) =>
      failure(() => solve({ ...wavy, ...fields }, refusing), 'nonlinear-solver').message;
    expect(messageOf({})).not.toMatch(/jacobian|sparsity/i);
    expect(messageOf({ jacobian: () => undefined })).toContain('jacobian');
  });
});
