import { describe, expect, it } from 'vitest';
import * as multirate from '../packages/bench/src/stiff-survey/families/multirate.js';
import * as semiImex from '../packages/bench/src/stiff-survey/families/semi-imex.js';
import * as waves from '../packages/bench/src/stiff-survey/families/waves.js';
import { BOUND, measure } from '../packages/bench/src/stiff-survey/measure.js';

// A quick part of `npm run bench -- stiff-survey`. None of these needs an allowance or a warning.
describe.each([
  [
    'waves',
    waves,
    ["Newton's cradle", 'gear backlash', 'string on an obstacle', 'sine-Gordon kink'],
  ],
  ['multirate', multirate, ['slowly damped rotation', 'enzyme relaxation', 'Turing pattern']],
  ['semi-IMEX', semiImex, ['Allen-Cahn domains', 'Turing pattern', 'thermal contact that closes']],
])('the default for %s', (_family, { problems }, names) => {
  it.each(names)('is within the bound on %s', (name) => {
    const entry = problems.find((each) => each.name === name);
    for (const tolerance of [1e-3, 1e-4]) {
      expect(measure(entry, tolerance).ratio).toBeLessThan(BOUND);
    }
  });
});

it.each([
  ['multirate', multirate],
  ['semi-IMEX', semiImex],
])(
  'the default for %s grows a pattern from a seed below the tolerance',
  (_family, { problems }) => {
    const { problem } = problems.find(({ name }) => name === 'Turing pattern');
    const y0 = problem.y0.map((value, i) => (i % 2 === 0 ? 0.9 + (value - 0.9) / 10 : value));
    const entry = { name: 'small seed', problem: { ...problem, y0, tspan: [0, 2] } };
    expect(measure(entry, 1e-3).ratio).toBeLessThan(BOUND);
  },
);
