import type { Method, Stepper, StepperContext } from '@gnomon-ode/core';
import { ButcherStepper } from './butcher-stepper.js';
import type { ExplicitTable } from './explicit-table.js';
import { explicitPlan, type ExplicitPlan } from './plan.js';
import { RegisterStepper } from './register-stepper.js';

/** The method of a well-formed explicit table. It takes any problem, by summing its terms. */
export function explicitMethod(table: ExplicitTable): Method {
  const { name, source, order, embeddedOrder, registerForm, A, b, c, bEmbedded, dense } = table;
  let plan: ExplicitPlan | undefined;
  return {
    name,
    family: 'erk',
    order,
    embeddedOrder,
    source,
    table: { name, source, order, embeddedOrder, A, b, c, bEmbedded, dense },
    create<V>(context: StepperContext<V>): Stepper<V> {
      plan ??= explicitPlan(table);
      return registerForm
        ? new RegisterStepper(context, plan, registerForm)
        : new ButcherStepper(context, plan);
    },
  };
}
