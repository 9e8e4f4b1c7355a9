import { describe, expect, it } from 'vitest';
import { surveyProblems } from '../packages/bench/src/survey/detest.js';
import { forms } from '../packages/bench/src/survey/forms.js';
import { finalError } from '../packages/bench/src/survey/measure.js';

const [LOOSE, TIGHT] = [1e-3, 1e-6];
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// The quick part of `npm run bench -- survey`.
describe.each(forms)('the default of $name', (form) => {
  it('has errors that follow the tolerance on the DETEST problems', () => {
    const runs = surveyProblems.map((problem) => {
      const [loose, tight] = [LOOSE, TIGHT].map((tolerance) =>
        finalError(form, problem, tolerance),
      );
      // A loose run that is better than asked, as under a limit on the step size, earns no blame.
      const gain = Math.max(loose, LOOSE) / tight;
      return { name: problem.name, loose, tolerances: tight / TIGHT, gain };
    });
    const namesWhere = (fails) => runs.filter(fails).map(({ name }) => name);
    expect.soft(namesWhere(({ loose }) => !(loose < Infinity))).toEqual([]);
    // An error in proportion to the tolerance falls 1000 times. A loose run may be right by luck,
    // so a smaller fall counts against a method only if the tight run is far from its tolerance.
    expect.soft(namesWhere(({ gain, tolerances }) => tolerances > 30 && !(gain > 10))).toEqual([]);
    // The eccentric orbits amplify an early error several hundred times.
    expect.soft(namesWhere(({ tolerances }) => !(tolerances < 1500))).toEqual([]);
    expect.soft(median(runs.map(({ gain }) => gain))).toBeGreaterThan(100);
    expect.soft(median(runs.map(({ tolerances }) => tolerances))).toBeLessThan(20);
  });
});
