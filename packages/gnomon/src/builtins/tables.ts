import { additiveMethod, implicitMethod } from '@gnomon-ode/arkstep';
import { InputError, type Method, type Plugin, type TableReader } from '@gnomon-ode/core';
import { explicitMethod } from '@gnomon-ode/erkstep';
import { rosenbrockMethod } from '@gnomon-ode/stiffstep/internal';
import {
  createTableReader,
  type AdditiveTable,
  type Described,
  type RungeKuttaTable,
} from '@gnomon-ode/tableaus';
import { rosenbrockScheme } from '@gnomon-ode/tableaus/internal';

/** The first row with a nonzero entry `offset` or more columns right of the diagonal, or -1. */
function rowReaching({ A }: RungeKuttaTable, offset: number): number {
  return A.findIndex((row, i) => row.slice(i + offset).some((entry) => entry !== 0));
}

function refuseFullyImplicit(table: RungeKuttaTable, field: string): void {
  const row = rowReaching(table, 1);
  if (row < 0) return;
  throw new InputError(
    `${field}.A[${row}]`,
    `row ${row} has an entry above the diagonal, so the table is fully implicit. Such a table ` +
      'can be analysed but not run: its stages cannot be solved one by one. Try radau-iia5.',
  );
}

function butcherMethod(table: Described<RungeKuttaTable>): Method {
  refuseFullyImplicit(table, 'method');
  return rowReaching(table, 0) < 0 ? explicitMethod(table) : implicitMethod(table);
}

function pairMethod(table: Described<AdditiveTable>): Method {
  const row = rowReaching(table.explicit, 0);
  if (row >= 0) {
    const reason = `row ${row} has an entry on or above the diagonal, so this half is not explicit.`;
    throw new InputError(`method.explicit.A[${row}]`, reason);
  }
  refuseFullyImplicit(table.implicit, 'method.implicit');
  return additiveMethod(table);
}

const readButcherTable: TableReader = /* @__PURE__ */ createTableReader(
  'runge-kutta',
  butcherMethod,
);
const readPair: TableReader = /* @__PURE__ */ createTableReader('additive', pairMethod);
const readRosenbrock: TableReader = /* @__PURE__ */ createTableReader('rosenbrock', (table) => ({
  ...rosenbrockMethod(rosenbrockScheme(table)),
  table,
}));

/** The readers of users' Runge-Kutta and Rosenbrock tables, and of additive pairs. */
export const tableParts: Plugin = {
  tableReaders: { 'runge-kutta': readButcherTable, additive: readPair, rosenbrock: readRosenbrock },
};
