import { InputError } from '@gnomon-ode/core';
import { firstEntryFrom, sum } from '../arithmetic.js';
import { attainedOrder, DEFAULT_TOLERANCE } from '../order/conditions.js';
import type { Conditions, OrderReport } from '../order/conditions.js';
import type { Rows, TableDescription } from '../tables.js';

/** Refuses entries on the diagonal (`offset` 0) or above it (`offset` 1), and rows that miss c. */
export function checkLowerRows(A: Rows, c: readonly number[], offset: 0 | 1, field: string): void {
  const entry = firstEntryFrom(A, offset);
  if (entry) {
    const shape = offset === 0 ? 'strictly lower triangular' : 'lower triangular';
    throw new InputError(`${field}[${entry[0]}][${entry[1]}]`, `the matrix must be ${shape}.`);
  }
  const i = A.findIndex((row, k) => !(Math.abs(sum(row) - c[k]) <= DEFAULT_TOLERANCE));
  if (i >= 0) {
    throw new InputError(
      `${field}[${i}]`,
      `row ${i} sums to ${sum(A[i])}, but c[${i}] is ${c[i]}.`,
    );
  }
}

/** Refuses the weights of an error estimate if all are zero. */
export function checkEstimate(weights: readonly number[], field: string): void {
  if (weights.some((weight) => weight !== 0)) return;
  throw new InputError(field, 'its weights are all zero, so it would see no error.');
}

/** The report on a method, and on an error estimate whose residuals vanish up to its order. */
export function reportOrders(
  table: TableDescription,
  search: { readonly tolerance: number; readonly limit: number },
  method: Conditions,
  estimate: Conditions | undefined,
): OrderReport {
  const own = attainedOrder(method, { ...search, part: 'method', stated: table.order });
  const embedded =
    estimate &&
    attainedOrder(estimate, { ...search, part: 'embedded', stated: table.embeddedOrder });
  return {
    order: own.order,
    embeddedOrder: embedded?.order ?? null,
    violations: [...own.violations, ...(embedded?.violations ?? [])],
  };
}
