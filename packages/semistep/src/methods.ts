import { InputError, type Method } from '@gnomon-ode/core';
import type { Described, SemiImexTable } from '@gnomon-ode/tableaus';
import { planStep, type Plan } from './plan.js';
import { SemiImexStepper } from './stepper.js';
import { SEMI_IMEX_TABLES } from './tables.js';

/** The semi-IMEX method with this table, which is taken on trust. */
export function semiImexMethod(table: Described<SemiImexTable>): Method {
  const { name, order, embeddedOrder, source } = table;
  const plans: Plan[] = [];
  return {
    name,
    family: 'semi-imex',
    order,
    embeddedOrder,
    ...(source === undefined ? {} : { source }),
    table,
    create(context) {
      const { terms, estimateError } = context;
      const matrix = terms.find(({ role }) => role === 'matrix');
      if (matrix === undefined) {
        const reason = `${name} needs the G of y' = explicit + G y, as matrix or operator, and this problem has neither.`;
        throw new InputError('matrix', reason);
      }
      const hasF = terms.length > 1;
      const key = 2 * Number(hasF) + Number(estimateError);
      plans[key] ??= planStep(table, hasF, estimateError);
      return new SemiImexStepper(context, table, plans[key], matrix);
    },
  };
}

/** The built-in semi-IMEX methods. */
export function semiImexMethods(): Method[] {
  return SEMI_IMEX_TABLES.map(semiImexMethod);
}
