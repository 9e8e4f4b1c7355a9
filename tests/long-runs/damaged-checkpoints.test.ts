import fc from 'fast-check';
import { createIntegrator, InputError, restoreIntegrator } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, refusal } from '../support/assertions.js';
import { decay, scalar } from '../support/families.js';
import { caseNamed } from './cases.js';

function checkpointOf(problem, options = {}) {
  const integrator = createIntegrator(problem, options);
  for (let k = 0; k < 3; k++) integrator.step();
  return integrator.checkpoint();
}

const bytes = checkpointOf(decay);
const why = (problem, given, options?, field = 'checkpoint') =>
  refusal(() => restoreIntegrator(problem, given, options), field).message;
const edited = (at: number, value: number) => bytes.with(at, value);

describe('a checkpoint is refused by name', () => {
  it('if it is truncated, anywhere', () => {
    for (let length = 0; length < bytes.length; length++) {
      expect(why(decay, bytes.subarray(0, length))).toMatch(/truncated/);
    }
  });

  it('if it is altered, newer, or something else', () => {
    expect(why(decay, edited(200, bytes[200] ^ 1))).toMatch(/altered/);
    expect(why(decay, Uint8Array.of(...bytes, 0))).toMatch(/altered/);
    expect(why(decay, edited(8, 2))).toMatch(/version, 2, is newer/);
    expect(why(decay, new TextEncoder().encode('t,y\n0,1\n'))).toMatch(/not a Gnomon checkpoint/);
    expect(why(decay, 'run.checkpoint')).toMatch(/Uint8Array/);
  });

  it('if it is of another problem', () => {
    expect(why({ ...decay, y0: [1, 1] }, bytes)).toMatch(/number of unknowns is 1, not 2/);
    expect(why({ ...decay, tspan: [-1, 1] }, bytes)).toMatch(/start time/);
    expect(why({ y0: [1], tspan: [0, 1], explicit: decay.rhs }, bytes)).toMatch(/list of terms/);
    const faster = scalar((_t, y) => -1.000001 * y, 1, [0, 1]);
    expect(why(faster, bytes)).toMatch(/the term rhs now gives other values/);
  });

  it('if the options would change the steps', () => {
    expect(why(decay, bytes, { method: 'bdf' })).toMatch(/its method is "auto", not "bdf"/);
    expect(why(decay, bytes, { rtol: 1e-3 }, 'rtol')).toMatch(/differs from the checkpoint's/);
    const watched = checkpointOf(decay, { events: [{ when: (t) => t - 0.9 }] });
    expect(why(decay, watched, {}, 'events')).toMatch(/Give it again/);
  });
});

it('takes plain options from the checkpoint, and may go on to a later end', () => {
  const tight = checkpointOf(decay, { method: 'verner8', rtol: 1e-12, atol: 1e-14 });
  const restored = restoreIntegrator({ ...decay, tspan: [0, 3] }, tight.slice().buffer);
  expectNear(restored.advanceTo(3)[0], Math.exp(-3), 1e-12);
});

it('refuses each of 10,000 mutations', () => {
  const samples = ['bdf on sparse', 'three levels', 'pirock'].map((name) => {
    const { problem, options } = caseNamed(name);
    return { problem, options, bytes: Buffer.from(checkpointOf(problem, options)) };
  });
  // Half of the edits fall on the header, where a length could mislead the reader.
  const place = fc.oneof(fc.nat(40), fc.noBias(fc.nat(2 ** 24)));
  const edit = fc.record({
    at: place,
    removed: fc.oneof(fc.nat(8), place),
    put: fc.uint8Array({ maxLength: 8 }),
    overwrites: fc.boolean(),
  });
  const mutation = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    ({ problem, options, bytes: whole }, edits) => {
      const damaged = edits.reduce((data, { at, removed, put, overwrites }) => {
        const from = at % (data.length + 1);
        const rest = data.subarray(from + (overwrites ? put.length : removed));
        return Buffer.concat([data.subarray(0, from), put, rest]);
      }, whole);
      fc.pre(!damaged.equals(whole));
      expect(() => restoreIntegrator(problem, damaged, options)).toThrow(InputError);
    },
  );
  fc.assert(mutation, { seed: 3, numRuns: 10_000 });
});
