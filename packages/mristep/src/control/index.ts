import { multirateControllers } from '@gnomon-ode/controllers';
import { usesOwnRule } from '@gnomon-ode/controllers/internal';
import { InputError, type Controller, type StepperContext } from '@gnomon-ode/core';
import type { FastProblem } from '../fast/problem.js';
import type { StageRunner } from '../stage-runner.js';
import { SubstepCoordinator } from './by-substeps.js';
import { ToleranceCoordinator } from './by-tolerance.js';
import type { Coordinator } from './coordinator.js';

/**
 * Under decoupled control the errors of the fast steps add up unseen, the more so the further the
 * scales lie apart. So H-Tol is the default, unless the user has set the fast accuracy.
 */
function defaultController<V>(context: StepperContext<V>): Controller | undefined {
  const { rtol, fixedStep } = context.options.fast ?? {};
  const applies = context.adaptive && usesOwnRule(context) && (rtol ?? fixedStep) === undefined;
  return applies ? context.createController('h-tol', multirateControllers['h-tol']) : undefined;
}

/** Refuses options that the controller would leave without effect. */
function checkOptions<V>({ options, adaptive }: StepperContext<V>, controller: Controller): void {
  const kind = controller.multirate?.kind ?? 'decoupled';
  if (kind !== 'decoupled' && options.fast?.fixedStep !== undefined) {
    throw new InputError('fast.fixedStep', 'this controller adapts the fast step. Use decoupled.');
  }
  if (kind === 'substeps' && !adaptive) {
    const reason =
      'an H-M controller adapts the slow step. With fixedStep, use decoupled or h-tol.';
    throw new InputError('controller', reason);
  }
  if (kind !== 'substeps' && options.fastError !== undefined) {
    throw new InputError('fastError', 'only an H-M controller, such as pimr, reads it.');
  }
  if (
    options.fastErrorAggregate !== undefined &&
    (kind === 'decoupled' || options.fastError === 'fs')
  ) {
    const reason = 'only h-tol, and an H-M controller with lasa or sa, combine fast errors.';
    throw new InputError('fastErrorAggregate', reason);
  }
}

/** @param errorOrder The order of the slow embedding, if it is to be computed. */
export function createCoordinator<V>(
  context: StepperContext<V>,
  runner: StageRunner<V>,
  fast: FastProblem<V>,
  errorOrder: number | undefined,
): Coordinator<V> {
  const own = errorOrder === undefined ? undefined : defaultController(context);
  checkOptions(context, own ?? context.controller);
  const control = (own ?? context.controller).multirate;
  if (control?.kind === 'substeps') {
    if (errorOrder !== undefined) {
      return new SubstepCoordinator(context, runner, fast, errorOrder, control);
    }
    throw new InputError('controller', 'an H-M controller needs a slow method with an embedding.');
  }
  const tolerance = control?.kind === 'tolerance' ? control : undefined;
  return new ToleranceCoordinator(context, runner, fast, errorOrder !== undefined, tolerance, own);
}
