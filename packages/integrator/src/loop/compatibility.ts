import { InputError, type Method, type Stepper, type StepperContext } from '@gnomon-ode/core';

/**
 * Refuses a stepper that cannot do what the problem and the options of its loop ask.
 * @param parts Every stepper of the loop, since one may be made of others.
 */
export function checkCompatibility<V>(
  { adaptive, controller, options, problem }: StepperContext<V>,
  stepper: Stepper<V>,
  { name }: Method,
  parts: readonly Stepper<V>[],
): void {
  if (adaptive && stepper.errorOrder === undefined) {
    const reason = `${name} has no error estimate. Set fixedStep, or wrap it in stepDoubling.`;
    throw new InputError('method', reason);
  }
  if (controller.multirate && !stepper.multirate) {
    throw new InputError('controller', `it needs a multirate method, and ${name} is not.`);
  }
  for (const field of ['beforeFast', 'afterFast'] as const) {
    if (options[field] === undefined || parts.some(({ multirate }) => multirate)) continue;
    throw new InputError(field, `it needs a multirate method, and ${name} is not.`);
  }
  for (const field of ['boundaryRows', 'multipliers'] as const) {
    if (problem?.[field] === undefined || stepper.constrained) continue;
    const advice = 'Use a semi-IMEX method, such as semi-imex2l.';
    throw new InputError(field, `${name} cannot enforce it. ${advice}`);
  }
}
