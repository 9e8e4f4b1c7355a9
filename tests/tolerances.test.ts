import { describe, expect, it } from 'vitest';
import { surveyProblems } from '../packages/bench/src/survey/detest.js';
import { forms } from '../packages/bench/src/survey/forms.js';
import { finalError, hasStalled } from '../packages/bench/src/survey/measure.js';

// The quick part of `npm run bench -- survey`.
describe.each(forms)('the default of $name', (form) => {
  it('gains accuracy on every DETEST problem when the tolerance tightens', () => {
    const stalled = surveyProblems.filter((problem) => {
      const [loose, tight] = [1e-3, 1e-6].map((tolerance) => finalError(form, problem, tolerance));
      return loose === Infinity || hasStalled(loose, tight, 1e-6);
    });
    expect(stalled.map(({ name }) => name)).toEqual([]);
  });
});
