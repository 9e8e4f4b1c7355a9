import { IntegrationError, solve, type Options, type Solution } from 'gnomon-ode';
import type { SurveyProblem } from './detest.js';
import type { Form } from './forms.js';

/** Below this, an error is that of the reference or of rounding. */
const FLOOR: number = 1e-12;

/** A run with rtol = atol, or nothing if it fails. */
function run(
  form: Form,
  problem: SurveyProblem,
  tolerance: number,
  more: Options,
): Solution | undefined {
  try {
    const tolerances = { rtol: tolerance, atol: tolerance };
    return solve(form.pose(problem), {
      method: form.method,
      ...tolerances,
      maxSteps: 1e7,
      saveAt: 'end',
      ...more,
    });
  } catch (error) {
    if (error instanceof IntegrationError) return undefined;
    throw error;
  }
}

/** The largest of the components' errors, each relative to 1 + |y|. */
function largest({ reference }: SurveyProblem, errorOf: (y: number, i: number) => number): number {
  return Math.max(...reference.map((y, i) => Math.abs(errorOf(y, i)) / (1 + Math.abs(y))));
}

/** The error at the end. It is infinite if the run fails or warns, which no survey run should. */
export function finalError(form: Form, problem: SurveyProblem, tolerance: number): number {
  const solution = run(form, problem, tolerance, {});
  if (solution === undefined || solution.warnings.length > 0) return Infinity;
  return largest(problem, (y, i) => solution.final[i] - y);
}

/** Whether the option `errorEstimate` gives that error within a factor of 2. */
export function isWellEstimated(form: Form, problem: SurveyProblem, tolerance: number): boolean {
  const { final, error } =
    run(form, problem, tolerance, { errorEstimate: true, onWarning: () => undefined }) ?? {};
  if (!final || !error) return false;
  const ratio = largest(problem, (_, i) => error[i]) / largest(problem, (y, i) => final[i] - y);
  return ratio >= 0.5 && ratio <= 2;
}

/** Whether an error has not fallen with a tolerance a hundred times tighter, and now exceeds it. */
export function hasStalled(looser: number, error: number, tolerance: number): boolean {
  return error >= looser && error > Math.max(tolerance, FLOOR);
}
