import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { restoreIntegrator } from 'gnomon-ode';
import { solveWithCheckpoints } from 'gnomon-ode/node';
import { describe, expect, it } from 'vitest';
import { expectNear } from '../support/assertions.js';
import { families, scalar } from '../support/families.js';

// The samples were written by the release that brought each version, and are never written again.
const problem = scalar((t, y) => -2 * t * y * y, 1, [0, 2]);
const exact = (t) => 1 / (1 + t * t);
const events = [{ when: (_t, y) => y[0] - 0.8 }];

describe.each([1])('a stored checkpoint of format version %d', (version) => {
  const file = new URL(`../fixtures/checkpoints-v${version}.json`, import.meta.url);
  const { integrators, solve } = JSON.parse(readFileSync(file, 'utf8'));

  it.each(Object.keys(integrators))('goes on under %s', (name) => {
    const { pose, method } = families.find((family) => family.name === name);
    const { steps, bytes } = integrators[name];
    const integrator = restoreIntegrator(pose(problem), Buffer.from(bytes, 'base64'), {
      method,
      events,
    });
    expect([integrator.t, integrator.stats.steps, integrator.events.length]).toEqual([
      0.9,
      steps,
      1,
    ]);
    expectNear(integrator.events[0].t, 0.5, 1e-4);
    expectNear(integrator.y[0], exact(0.9), 1e-4);
    expectNear(integrator.advanceTo(2)[0], exact(2), 1e-4);
  });

  it('goes on with the output of a solve', () => {
    const folder = mkdtempSync(join(tmpdir(), 'stored-'));
    const file = join(folder, 'run');
    writeFileSync(file, Buffer.from(solve, 'base64'));
    const seen = [];
    const run = solveWithCheckpoints(
      problem,
      { file },
      { dense: true, onStep: (t) => seen.push(t) },
    );
    rmSync(folder, { recursive: true });
    expect([run.t[0], run.t.at(-1), seen[0] > 0.9]).toEqual([0, 2, true]);
    run.t.forEach((t, k) => expectNear(run.y[k][0], exact(t), 1e-5));
    expectNear(run.at(0.3)[0], exact(0.3), 1e-5);
  });
});
