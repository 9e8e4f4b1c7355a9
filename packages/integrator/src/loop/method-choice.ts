import type { Method, RunOptions, StepperContext } from '@gnomon-ode/core';
import { MassProbe } from '../dae/mass-probe.js';

/** The families that multiply by the inverse of the mass matrix. */
const NEED_INVERSE: readonly string[] = ['erk', 'ark'];

/** The method of a loop. A default that is chosen from the terms alone may not suit a DAE or a hook. */
export function chooseMethod<V>(context: StepperContext<V>): Method {
  const { options, terms, space, mass, problem, resolveMethod } = context;
  if (options.method !== undefined) return resolveMethod(options.method, terms);
  if (options.daeIndex !== undefined) return resolveMethod('radau-iia5', terms);
  const method = resolveMethod(undefined, terms);
  // The switching method may turn to an implicit one, whose stages a hook cannot change.
  if (method.name === 'auto' && (options as RunOptions).afterStage) {
    return resolveMethod('tsitouras5', terms);
  }
  if (!mass || !problem || !NEED_INVERSE.includes(method.family)) return method;
  const isDae = new MassProbe(space, mass).isSingular(problem.tspan[0]);
  return isDae ? resolveMethod('auto', terms) : method;
}
