import { restoreIntegrator } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { CASES, exact } from './fixtures/family-checkpoint-cases.js';
import stored from './fixtures/family-checkpoints-v1.json';
import { maxDifference } from './support/assertions.js';

// The samples were written by the first release, and are never written again.
it.each(Object.keys(CASES))('a stored checkpoint of the default for %s goes on', (name) => {
  const run = restoreIntegrator(CASES[name].problem, Buffer.from(stored[name], 'base64'));
  expect(maxDifference(run.y, exact(0.4))).toBeLessThan(1e-4);
  expect(maxDifference(run.advanceTo(1), exact(1))).toBeLessThan(1e-4);
  // A new semi-IMEX run of this length would change to bdf.
  expect(run.stats.switches).toEqual([]);
});
