import { RetryStep, solve } from 'gnomon-ode';
import { knownProblem } from 'gnomon-ode/testing';
import { expect, test } from 'vitest';
import { kpr, kprSolution } from '../../../examples/kpr/problem.js';
import { failure, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { grid, largestError } from './support.js';

const short = { ...kpr(), tspan: [0, 1] };
const END = kprSolution(1);

/** Heun's method, as a user would write it. */
function heun({ space, rhs }) {
  const [k1, k2] = [space.create(), space.create()];
  return {
    order: 2,
    attempt(t, h, y, yNew) {
      rhs(t, y, k1);
      space.linearSum(yNew, 1, y, h, k1);
      rhs(t + h, yNew, k2);
      space.linearSum(k1, 1, k1, 1, k2);
      space.linearSum(yNew, 1, y, h / 2, k1);
      return 0;
    },
  };
}

test.each([
  { method: 'dormand-prince5' },
  { method: 'esdirk436l2sa' },
  { method: 'ark437l2sa' },
  { method: 'radau-iia5' },
  { method: 'rodas5p' },
  { method: 'bdf', rtol: 1e-9 },
  { method: 'rock2' },
  { method: 'merb5' },
  { method: 'mri-gark-erk33a' },
  { method: heun, fixedStep: 2e-4 },
])('any stepper can be the fast one: $method', (fast) => {
  for (const slow of [{}, { fixedStep: 0.02 }]) {
    const solution = solve(short, { ...slow, fast, saveAt: grid(0, 1, 7) });
    expect(largestError(solution, kprSolution)).toBeLessThan(3e-5);
  }
});

test('a split fast term gets an ImEx method', () => {
  const share = (part) => (t, y, out) => {
    short.fast(t, y, out);
    out[0] *= part;
  };
  const problem = { ...short, fast: { explicit: share(0.3), implicit: share(0.7) } };
  for (const controller of ['decoupled', 'pimr']) {
    const { final, stats } = solve(problem, { controller });
    expect(maxDifference(final, END)).toBeLessThan(1e-5);
    expect(stats.evaluations['fast.implicit']).toBeGreaterThan(stats.evaluations['fast.explicit']);
  }
});

test('the slow explicit term is evaluated once a stage, never inside an iteration', () => {
  const { stats } = solve(short, { method: 'imex-mri-gark3b', fixedStep: 0.1 });
  expect(stats.evaluations.explicit).toBe(40);
});

test('without a fast term, reaction is the fast one', () => {
  const { problem, exact } = knownProblem('diffusion-advection-reaction');
  const { final, stats } = solve(problem, { method: 'imex-mri-sr32' });
  expect(maxDifference(final, exact(problem.tspan[1]))).toBeLessThan(1e-5);
  expect(stats.inner.reaction.steps).toBeGreaterThan(stats.steps);
});

test('a problem with no fast term is told so', () => {
  const error = refusal(() => solve(kpr('whole'), { method: 'mri-gark-erk45a' }), 'fast');
  expect(error.message).toContain('rhs');
});

test.each(['mri-gark-esdirk46a', 'imex-mri-sr32', 'merk43'])(
  '%s runs without a slow term, and with either one alone',
  (method) => {
    const { rhs, y0 } = kpr('whole');
    const alone = { y0, tspan: [0, 1], fast: rhs };
    for (const problem of [alone, kpr('explicit'), kpr('implicit')]) {
      const solution = solve({ ...problem, tspan: [0, 1] }, { method, saveAt: grid(0, 1, 7) });
      expect(largestError(solution, kprSolution)).toBeLessThan(3e-5);
    }
  },
);

/** M y' = M f has the solution of y' = f. */
function withMass(entry) {
  const scaled = (term) => (t, y, out) => {
    term(t, y, out);
    out.set([2 * out[0] + entry(t) * out[1], out[0] + 3 * out[1]]);
  };
  const mass = (t, M) => {
    [2, entry(t), 1, 3].forEach((value, k) => M.set(k >> 1, k % 2, value));
  };
  const { y0, tspan, explicit, implicit, fast } = short;
  return {
    y0,
    tspan,
    mass,
    explicit: scaled(explicit),
    implicit: scaled(implicit),
    fast: scaled(fast),
  };
}

test.each(['mri-gark-erk45a', 'imex-mri-gark3b', 'imex-mri-sr32', 'rmis-38', 'extmis54', 'merb4'])(
  'a mass matrix does not change what %s gives',
  (method) => {
    const options = { method, fixedStep: 0.05, rtol: 1e-11, atol: 1e-11, saveAt: [0.52, 1] };
    const expected = solve({ ...short, jacobian: undefined }, options).y;
    const agrees = (problem) =>
      solve(problem, options).y.forEach((y, i) =>
        expect(maxDifference(y, expected[i])).toBeLessThan(1e-8),
      );
    agrees({ ...withMass(() => 0.5), constantMass: true });
    if (/extmis|merb/.test(method)) refusal(() => solve(withMass(Math.sin), options), 'mass');
    else agrees(withMass(Math.sin));
  },
);

test('a failed fast solve makes the slow step retry', () => {
  const { final, stats } = solve(short, {
    rtol: 1e-3,
    initialStep: 1,
    fast: { maxSteps: 2, rtol: 1e-8 },
  });
  expect(stats.rejectedSteps).toBeGreaterThan(1);
  expect(maxDifference(final, END)).toBeLessThan(1e-3);
  failure(() => solve(short, { fixedStep: 1, fast: { maxSteps: 2 } }), 'inner-integrator');
});

test('a slow term that refuses a stage costs no fast steps', () => {
  let refusals = 0;
  const explicit = (t, y, out) => {
    if (t > 0.5 && refusals++ === 0) throw new RetryStep();
    short.explicit(t, y, out);
  };
  const { final, stats } = solve({ ...short, explicit });
  expect(maxDifference(final, END)).toBeLessThan(1e-5);
  expect(stats.inner.fast.rejectedSteps).toBeLessThan(
    solve(short).stats.inner.fast.rejectedSteps + 20,
  );
});

test('MERB names a Jacobian that is not finite', () => {
  const problem = { ...kpr('whole'), jacobian: (_t, _y, J) => J.set(0, 0, NaN) };
  failure(() => solve(problem, { method: 'merb4' }), 'non-finite-jacobian');
});

test('MERB calls the right side only at its stages', () => {
  const { stats } = solve(kpr('whole'), { method: 'merb4', fixedStep: Math.PI / 40 });
  expect(stats.evaluations.rhs).toBe(200);
  expect(stats.jacobians).toBe(100);
});
