import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { sum } from '../arithmetic.js';
import {
  isAbsent,
  parseDescription,
  parseEntry,
  parseRecord,
  parseRow,
  parseRows,
  refuseMisspeltFields,
} from '../input/entries.js';
import type { TableKind } from '../input/kind.js';
import { rungeKuttaStability } from '../stability/stability-function.js';
import type { RungeKuttaTable } from '../tables.js';
import { semiImexOrder, type SemiImexTable } from './semi-imex-conditions.js';
import { checkEstimate, checkLowerRows } from './stage-checks.js';

export type { SemiImexTable } from './semi-imex-conditions.js';

/** Papers write the matrix as A and its entries as a, so both names are read. */
function parsePart(value: unknown, field: string, stages?: number): RungeKuttaTable {
  const raw = parseRecord(value, field);
  const b = parseRow(raw.b, `${field}.b`, stages);
  if (b.length === 0) throw new InputError(`${field}.b`, 'is empty.');
  const key = raw.A === undefined && raw.a !== undefined ? 'a' : 'A';
  const A = parseRows(raw[key], `${field}.${key}`, b.length);
  return { A, b, c: isAbsent(raw.c) ? A.map(sum) : parseRow(raw.c, `${field}.c`, b.length) };
}

function parseEstimate(
  value: unknown,
  field: string,
  stages: number,
): NonNullable<SemiImexTable['estimate']> {
  const raw = parseRecord(value, field);
  refuseMisspeltFields(raw, field, ['dF', 'dH', 'dM', 'filter']);
  check.boolean(raw.filter ?? false, `${field}.filter`);
  return {
    dF: parseRow(raw.dF, `${field}.dF`, stages),
    dH: parseRow(raw.dH, `${field}.dH`, stages),
    dM: parseEntry(raw.dM ?? 0, `${field}.dM`),
    filter: raw.filter === true,
  };
}

/** Tables of semi-IMEX Runge-Kutta methods. `extraWeight` tells them from additive pairs. */
const semiImexKind: TableKind<SemiImexTable> = {
  name: 'semi-imex',
  recognises: (table) => table.extraWeight !== undefined,
  parse(raw, field) {
    refuseMisspeltFields(raw, field, ['explicit', 'implicit', 'extraWeight', 'estimate']);
    const explicit = parsePart(raw.explicit, `${field}.explicit`);
    const stages = explicit.b.length;
    const table = {
      ...parseDescription(raw, field),
      explicit,
      implicit: parsePart(raw.implicit, `${field}.implicit`, stages),
      extraWeight: parseEntry(raw.extraWeight, `${field}.extraWeight`),
    };
    if (isAbsent(raw.estimate)) return table;
    return { ...table, estimate: parseEstimate(raw.estimate, `${field}.estimate`, stages) };
  },
  order: semiImexOrder,
  checkConsistency({ explicit, implicit, extraWeight, estimate }, field) {
    checkLowerRows(explicit.A, explicit.c, 0, `${field}.explicit.A`);
    checkLowerRows(implicit.A, implicit.c, 1, `${field}.implicit.A`);
    const last = implicit.b.length - 1;
    if (implicit.A[last][last] === 0 && (extraWeight || estimate?.dM || estimate?.filter)) {
      const reason = 'is zero, but extraWeight, dM and filter need a solve in the last stage.';
      throw new InputError(`${field}.implicit.A[${last}][${last}]`, reason);
    }
    if (estimate) checkEstimate([...estimate.dF, ...estimate.dH, estimate.dM], `${field}.estimate`);
  },
  stability({ implicit, extraWeight, estimate }, embedded) {
    if (embedded && !estimate) throw new InputError('embedded', 'the table has no estimate.');
    const error = embedded ? estimate : undefined;
    const weights = implicit.b.map((weight, j) => weight - (error?.dH[j] ?? 0));
    weights[weights.length - 1] += extraWeight - (error?.dM ?? 0);
    return rungeKuttaStability(implicit.A, weights);
  },
};

/** The kinds of semi-IMEX table. */
export const semiImexTableKinds: readonly TableKind[] = [semiImexKind];
