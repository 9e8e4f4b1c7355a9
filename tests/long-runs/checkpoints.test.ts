import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { createIntegrator } from 'gnomon-ode';
import { beforeAll, expect, it } from 'vitest';
import { bundle } from '../support/bundle.js';
import { bits, cases, ending } from './cases.js';

const share = fc.integer({ min: 1, max: 999 }).map((k) => k / 1000);
const moments = fc.sample(fc.tuple(fc.noBias(share), fc.noBias(share)), {
  seed: Number(process.env.SEED ?? 9),
  numRuns: cases.length,
});

/** A checkpoint at the start, one at the end of a generated step, and one inside a later step. */
function interrupt(
  { problem, options },
  times: number[],
  [first, second]: number[],
  keep: boolean,
) {
  const integrator = createIntegrator(problem, options);
  const taken = [];
  const places = [];
  const take = () => {
    places.push(bits([integrator.t, ...integrator.y]));
    if (keep) taken.push(Buffer.from(integrator.checkpoint()).toString('base64'));
  };
  take();
  const steps = Math.floor(first * times.length);
  for (let k = 0; k < steps; k++) integrator.step();
  take();
  const later = times[steps + Math.floor(second * (times.length - steps))];
  integrator.advanceTo(integrator.t + 0.97 * (later - integrator.t));
  take();
  return { taken, places, end: ending(integrator) };
}

const results = new Map();

beforeAll(() => {
  const sent = cases.flatMap((each, k) => {
    const times = [];
    const plain = ending(
      createIntegrator(each.problem, { ...each.options, onStep: (t) => times.push(t) }),
    );
    const looked = interrupt(each, times, moments[k], false).end;
    const { taken, places, end } = interrupt(each, times, moments[k], true);
    results.set(each.name, { plain, looked, places, end });
    return taken.map((bytes) => [each.name, bytes]);
  });
  const program = bundle(new URL('restore-program.ts', import.meta.url));
  const input = JSON.stringify(sent);
  const endings = JSON.parse(
    execFileSync(process.execPath, [program], { input, encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );
  cases.forEach(({ name }, k) => (results.get(name).restored = endings.slice(3 * k, 3 * k + 3)));
});

it.each(cases)('$name goes on to the same bits in a new process', ({ name }) => {
  const { plain, looked, places, end, restored } = results.get(name);
  expect(end, 'taking checkpoints changed the run').toEqual(looked);
  expect(looked.end).toBe(plain.end);
  expect(restored).toEqual([plain, plain, looked].map((run, k) => ({ here: places[k], ...run })));
});
