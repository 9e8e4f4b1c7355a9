import { IntegrationError, solve } from 'gnomon-ode';
import type { SurveyProblem } from './detest.js';
import type { Form } from './forms.js';

/** Below this, an error is that of the reference or of rounding. */
const FLOOR: number = 1e-12;

/** The largest error at the end, each relative to 1 + |y|, with rtol = atol. Infinite on failure. */
export function finalError(form: Form, problem: SurveyProblem, tolerance: number): number {
  try {
    const { final } = solve(form.pose(problem), {
      method: form.method,
      rtol: tolerance,
      atol: tolerance,
      maxSteps: 1e7,
      saveAt: 'end',
    });
    return Math.max(...problem.reference.map((y, i) => Math.abs(final[i] - y) / (1 + Math.abs(y))));
  } catch (error) {
    if (error instanceof IntegrationError) return Infinity;
    throw error;
  }
}

/** Whether an error has not fallen with a tolerance a hundred times tighter, and now exceeds it. */
export function hasStalled(looser: number, error: number, tolerance: number): boolean {
  return error >= looser && error > Math.max(tolerance, FLOOR);
}
