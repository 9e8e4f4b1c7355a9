import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { classicError, classicProblems } from '../../../examples/classic/problem.js';
import { expectNear } from '../../../tests/support/assertions.js';
import { STIFF } from './problems.js';

const classics = classicProblems();
const named = (name) => classics.find((classic) => classic.name === name);
const run = (classic, method, rtol, changes = {}) =>
  solve(
    { ...classic.problem, ...changes },
    { method, rtol, atol: rtol * classic.scale, saveAt: 'end' },
  );

describe.each([...STIFF, 'auto'])('%s', (method) => {
  it.each(classics)('solves $name, with and without its Jacobian', (classic) => {
    for (const rtol of [1e-4, 1e-7]) {
      for (const changes of [{}, { jacobian: undefined }]) {
        const { final } = run(classic, method, rtol, changes);
        expect(classicError(classic, final)).toBeLessThan(30 * rtol);
      }
    }
  });
});

describe.each([...STIFF, undefined])('with default tolerances, %s', (method) => {
  it.each(['robertson', 'robertson-dae', 'van-der-pol'])('solves %s', (name) => {
    const { problem, reference } = named(name);
    for (const given of [problem, { ...problem, jacobian: undefined }]) {
      const { final } = method ? solve(given, { method }) : solve(given);
      reference.forEach((y, i) => expectNear(final[i], y, 10 * (1e-6 * Math.abs(y) + 1e-9)));
    }
  });
});

it.each(['esdirk436l2sa', 'kvaerno5', 'sdirk4', 'trbdf2'])(
  '%s solves the two hardest',
  (method) => {
    for (const classic of [named('robertson'), named('van-der-pol')]) {
      expect(classicError(classic, run(classic, method, 1e-6).final)).toBeLessThan(1e-3);
    }
  },
);

/** Evaluations and factorisations at rtol 1e-6. A tenth more is a loss of efficiency. */
it.each([
  ['radau-iia5', 'robertson', 2997, 498],
  ['radau-iia5', 'van-der-pol', 5602, 850],
  ['radau-iia5', 'hires', 1527, 178],
  ['rodas5p', 'robertson', 2842, 284],
  ['rodas5p', 'van-der-pol', 6424, 646],
  ['rodas5p', 'hires', 2149, 215],
  ['bdf', 'robertson', 2089, 132],
  ['bdf', 'van-der-pol', 2175, 241],
  ['bdf', 'hires', 614, 67],
  ['auto', 'robertson', 2975, 452],
  ['auto', 'van-der-pol', 3564, 344],
  ['auto', 'hires', 1531, 110],
])('%s takes no more work than it did on %s', (method, name, evaluations, factorizations) => {
  const { stats } = run(named(name), method, 1e-6);
  expect(stats.evaluations.rhs).toBeLessThan(1.1 * evaluations);
  expect(stats.factorizations).toBeLessThan(1.1 * factorizations);
});
