/** Steps allowed beyond those that a limit on the step size implies. */
const SPARE_STEPS: number = 1e6;
/** The most steps that a limit on the step size may imply, unless `maxSteps` says otherwise. */
export const MAX_IMPLIED_STEPS: number = 1e10;

/** The default of `maxSteps` over a span, for steps of at most `longestStep`. */
export function defaultStepBudget(span: number, longestStep: number = Infinity): number {
  if (!Number.isFinite(span)) return SPARE_STEPS;
  return SPARE_STEPS + Math.ceil(Math.min(Math.abs(span) / longestStep, MAX_IMPLIED_STEPS));
}
