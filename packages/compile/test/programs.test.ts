import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkProgram } from './program-checks.js';
import { programs } from './random-programs.js';

/** For a long run: GNOMON_PROGRAMS=50000 npx vitest run packages/compile/test/programs.test.ts */
const COUNT = Number(process.env.GNOMON_PROGRAMS ?? 40);

it.each(['wasm', 'javascript'] as const)(
  'random programs agree with Node, and their derivatives with differences, in %s',
  { timeout: 5000 * COUNT },
  (backEnd) => {
    const tally = { values: 0, slopes: 0 };
    fc.assert(
      fc.property(programs(), (program) => checkProgram(program, backEnd, tally)),
      { seed: backEnd.length, numRuns: COUNT, endOnFailure: true },
    );
    expect(tally.slopes).toBeGreaterThan(10 * COUNT);
  },
);
