import { surveyProblems } from '../survey/detest.js';
import { forms, type Form } from '../survey/forms.js';
import { finalError, hasStalled, isWellEstimated } from '../survey/measure.js';

const TOLERANCES: readonly number[] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

function twoDigits(value: number): number {
  return Number(value.toPrecision(2));
}

/** For each family, the share of its runs whose `errorEstimate` is within a factor of 2. */
function estimates(chosen: readonly Form[]): object {
  const shares = chosen.map((form) => {
    const runs = surveyProblems.flatMap((problem) =>
      TOLERANCES.map((tolerance) => isWellEstimated(form, problem, tolerance)),
    );
    const share = runs.filter(Boolean).length / runs.length;
    console.log(`${form.name}: ${(100 * share).toFixed(1)}% of ${runs.length} runs`);
    return share;
  });
  return { withinTwice: shares.reduce((sum, share) => sum + share) / shares.length };
}

/** Error over tolerance for each family, or for those named. `estimates` tests `errorEstimate`. */
export default function survey(args: string[]): object {
  const names = args.filter((name) => name !== 'estimates');
  const chosen = forms.filter(({ name }) => names.length === 0 || names.includes(name));
  if (names.length < args.length) return estimates(chosen);
  const stalled: string[] = [];
  const medians: Record<string, number[]> = {};
  console.log(`Error over tolerance on ${surveyProblems.length} problems: median / largest`);
  console.log(`| family | ${TOLERANCES.map((x) => x.toExponential()).join(' | ')} | worst |`);
  for (const form of chosen) {
    const ratios = surveyProblems.map((problem) => {
      const errors = TOLERANCES.map((tolerance) => finalError(form, problem, tolerance));
      TOLERANCES.forEach((tolerance, k) => {
        if (errors[k] < Infinity && !hasStalled(errors[k - 2], errors[k], tolerance)) return;
        const figures = [errors[k - 2], errors[k]].map((error) => error?.toExponential(1));
        stalled.push(`${form.name}, ${problem.name}, at ${tolerance}: ${figures.join(' to ')}`);
      });
      return errors.map((error, k) => error / TOLERANCES[k]);
    });
    const columns = TOLERANCES.map((_, k) => ratios.map((row) => row[k]).sort((a, b) => a - b));
    medians[form.name] = columns.map((column) => twoDigits(column[column.length >> 1]));
    const cells = columns.map(
      (column, k) => `${medians[form.name][k]} / ${twoDigits(Math.max(...column))}`,
    );
    const largest = ratios.map((row) => Math.max(...row));
    const worst = surveyProblems[largest.indexOf(Math.max(...largest))].name;
    console.log(`| ${form.name} | ${cells.join(' | ')} | ${worst} |`);
  }
  console.log(`\nNo smaller than at a hundred times the tolerance, failed or warned:`);
  console.log(stalled.join('\n') || 'none');
  return { medians, stalled };
}
