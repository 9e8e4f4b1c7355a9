import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { correctDigits, testSet } from '../packages/bench/src/testset/cases.js';

// The ring modulator takes seconds, and the other two have tests of their own.
const quick = testSet().filter(
  ({ name }) => !['ring-modulator', 'becker-doring', 'beam'].includes(name),
);

it.each(quick)('the default method reaches the published solution of $name', (one) => {
  const rtol = 1e-6;
  const { final } = solve(one.problem, { rtol, atol: one.atol(rtol), saveAt: 'end' });
  // The close encounters of the Pleiades magnify errors; CVODE has 2.4 digits there.
  expect(correctDigits(one, final, rtol)).toBeGreaterThan(one.name === 'pleiades' ? 3 : 5);
});
