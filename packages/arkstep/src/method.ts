import {
  isStiffTerm,
  type Method,
  type Stepper,
  type StepperContext,
  type StepperFactory,
  type Term,
} from '@gnomon-ode/core';
import { acceptingDaes } from '@gnomon-ode/integrator/internal';
import type { AdditiveTable, Described, RungeKuttaTable } from '@gnomon-ode/tableaus';
import { AdditiveStepper } from './additive-stepper.js';
import { additivePlan, type AdditivePlan } from './plan.js';

/** A table whose step ends on an implicit stage is stiffly accurate, and so solves DAEs of index 1. */
function implicitStepper<V>(
  context: StepperContext<V>,
  name: string,
  plan: AdditivePlan,
): Stepper<V> {
  const create: StepperFactory = (own) => new AdditiveStepper(own, plan, own.terms, []);
  const { endsOnLastStage, A, stages } = plan.implicit;
  const stifflyAccurate = endsOnLastStage && A[stages - 1][stages - 1] !== 0;
  const ignoresStart = A[0][0] !== 0 || !plan.implicit.needed[0];
  const support = { name, ignoresStart: ignoresStart && !context.adaptive };
  return (stifflyAccurate ? acceptingDaes(support, create) : create)(context);
}

/** The method of a well-formed diagonally implicit table. It takes the sum of any terms. */
export function implicitMethod(table: Described<RungeKuttaTable>): Method {
  const { name, source, order, embeddedOrder } = table;
  let plan: AdditivePlan | undefined;
  const create = <V>(context: StepperContext<V>): Stepper<V> =>
    implicitStepper(context, name, (plan ??= additivePlan(table, table)));
  return { name, family: 'dirk', order, embeddedOrder, source, table, create };
}

/** A term that says nothing of its stiffness is safest on the implicit side. */
function isImplicit<V>(term: Term<V>): boolean {
  return isStiffTerm(term) || term.role === 'rhs' || term.role === 'part';
}

/** The method of a well-formed ImEx pair. */
export function additiveMethod(table: Described<AdditiveTable>): Method {
  const { name, source, order, embeddedOrder } = table;
  let plan: AdditivePlan | undefined;
  const create = <V>(context: StepperContext<V>): Stepper<V> => {
    plan ??= additivePlan(table, table.implicit, table.explicit);
    const explicit = context.terms.filter((term) => !isImplicit(term));
    if (explicit.length === 0) return implicitStepper(context, name, plan);
    return new AdditiveStepper(context, plan, context.terms.filter(isImplicit), explicit);
  };
  return { name, family: 'ark', order, embeddedOrder, source, table, create };
}
