import {
  isStiffTerm,
  type Method,
  type Stepper,
  type StepperContext,
  type Term,
} from '@gnomon-ode/core';
import type { AdditiveTable, Described, RungeKuttaTable } from '@gnomon-ode/tableaus';
import { AdditiveStepper } from './additive-stepper.js';
import { additivePlan, type AdditivePlan } from './plan.js';

/** The method of a well-formed diagonally implicit table. It takes the sum of any terms. */
export function implicitMethod(table: Described<RungeKuttaTable>): Method {
  const { name, source, order, embeddedOrder } = table;
  let plan: AdditivePlan | undefined;
  const create = <V>(context: StepperContext<V>): Stepper<V> =>
    new AdditiveStepper(context, (plan ??= additivePlan(table, table)), context.terms, []);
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
  const create = <V>(context: StepperContext<V>): Stepper<V> =>
    new AdditiveStepper(
      context,
      (plan ??= additivePlan(table, table.implicit, table.explicit)),
      context.terms.filter(isImplicit),
      context.terms.filter((term) => !isImplicit(term)),
    );
  return { name, family: 'ark', order, embeddedOrder, source, table, create };
}
