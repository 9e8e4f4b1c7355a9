import { InputError } from '@gnomon-ode/core';
import { dot, sum } from '../arithmetic.js';
import { attainedOrder, DEFAULT_TOLERANCE, type OrderReport } from '../order/conditions.js';
import { colouredOrder, ElementaryWeights } from '../order/elementary-weights.js';
import {
  isAbsent,
  parseDescription,
  parseList,
  parseOrder,
  parseRecord,
  parseRow,
  parseRows,
  refuseMisspeltFields,
} from '../input/entries.js';
import type { RawTable, TableKind } from '../input/kind.js';
import { rungeKuttaStability, type StabilityFunction } from '../stability/stability-function.js';
import type { AdditiveTable, DenseOutput, Rows, RungeKuttaTable } from '../tables.js';
import { treeName } from '../order/trees.js';

function parseStages(
  raw: RawTable,
  field: string,
  rows: number,
  columns: number,
): { A: Rows; c: number[] } {
  const A = parseRows(raw.A, `${field}.A`, rows, columns);
  return { A, c: isAbsent(raw.c) ? A.map(sum) : parseRow(raw.c, `${field}.c`, rows) };
}

function parseDense(value: unknown, field: string, stages: number): DenseOutput {
  const raw = parseRecord(value, field);
  refuseMisspeltFields(raw, field, ['P', 'extraStages']);
  const order = parseOrder(raw.order, `${field}.order`);
  const extraField = `${field}.extraStages`;
  const extra = isAbsent(raw.extraStages) ? undefined : parseRecord(raw.extraStages, extraField);
  const count = extra ? parseList(extra.A, `${extraField}.A`, parseRow).length : 0;
  const rows = parseList(raw.P, `${field}.P`, parseRow, stages + count);
  const P = parseRows(rows, `${field}.P`, rows.length, Math.max(...rows.map((row) => row.length)));
  if (extra === undefined) return { order, P };
  return { order, P, extraStages: parseStages(extra, extraField, count, stages + count) };
}

/** A Butcher table with numbers for fractions, a square `A`, and the row sums if `c` is left out. */
export function parseRungeKuttaTable(value: unknown, field: string): RungeKuttaTable {
  const raw = parseRecord(value, field);
  refuseMisspeltFields(raw, field, ['A', 'b', 'c', 'bEmbedded', 'dense']);
  const stages = parseList(raw.A, `${field}.A`, parseRow).length;
  if (stages === 0) throw new InputError(`${field}.A`, 'a table needs at least one stage.');
  const b = parseRow(raw.b, `${field}.b`);
  if (b.length !== stages) {
    throw new InputError(
      `${field}.b`,
      `has ${b.length} weights, but A has ${stages} rows. Each stage needs one of each; ` +
        'the first row of an explicit table may be [].',
    );
  }
  const { A, c } = parseStages(raw, field, stages, stages);
  return {
    ...parseDescription(raw, field),
    A,
    b,
    c,
    ...(isAbsent(raw.bEmbedded)
      ? {}
      : { bEmbedded: parseRow(raw.bEmbedded, `${field}.bEmbedded`, stages) }),
    ...(isAbsent(raw.dense) ? {} : { dense: parseDense(raw.dense, `${field}.dense`, stages) }),
  };
}

/** For each tree, Σᵢ P[i][m] Φᵢ is 1/γ at the tree's own power of θ, and zero at the others. */
function denseOrder(
  table: RungeKuttaTable,
  { P, extraStages, order: stated }: DenseOutput,
  tolerance: number,
): Pick<OrderReport, 'order' | 'violations'> {
  const stages = {
    A: [...table.A, ...(extraStages?.A ?? [])],
    c: [...table.c, ...(extraStages?.c ?? [])],
  };
  const weights = new ElementaryWeights([stages], tolerance);
  const columns = P[0].map((_, m) => P.map((row) => row[m]));
  return attainedOrder(
    (order, report) => {
      for (const tree of weights.trees(order)) {
        const phi = weights.of(tree);
        const residuals = columns.map((column) => dot(column, phi));
        residuals[order - 1] = (residuals[order - 1] ?? 0) - 1 / tree.density;
        const worst = residuals.reduce((a, b) => (Math.abs(b) <= Math.abs(a) ? a : b));
        report(worst, () => treeName(tree));
      }
    },
    { part: 'dense', tolerance, limit: weights.limit, stated },
  );
}

function checkRowSums(rows: Rows, sums: readonly number[], field: string, name: string): void {
  rows.forEach((row, i) => {
    const [total, wanted] = [sum(row), sums[i] ?? 0];
    if (Math.abs(total - wanted) <= DEFAULT_TOLERANCE) return;
    throw new InputError(
      `${field}[${i}]`,
      `row ${i} sums to ${total}, but ${name}[${i}] is ${wanted}.`,
    );
  });
}

function checkStages({ A, b, c, dense }: RungeKuttaTable, field: string): void {
  checkRowSums(A, c, `${field}.A`, 'c');
  if (dense === undefined) return;
  // Otherwise the dense output would not end on the step's result.
  checkRowSums(dense.P, b, `${field}.dense.P`, 'b');
  const extra = dense.extraStages;
  extra?.A.forEach((row, i) => {
    if (row.slice(b.length + i).every((entry) => entry === 0)) return;
    throw new InputError(`${field}.dense.extraStages.A[${i}]`, 'an extra stage must be explicit.');
  });
  if (extra) checkRowSums(extra.A, extra.c, `${field}.dense.extraStages.A`, 'c');
}

function checkEmbedding(parts: readonly RungeKuttaTable[], field: string): void {
  if (parts.every(({ b, bEmbedded }) => bEmbedded?.every((weight, i) => weight === b[i]))) {
    throw new InputError(field, 'equals b, so it would estimate every error as zero.');
  }
}

/** The weights of the solution, or of the embedded one. */
export function chosenWeights(table: RungeKuttaTable, embedded: boolean): readonly number[] {
  if (!embedded) return table.b;
  if (table.bEmbedded) return table.bEmbedded;
  throw new InputError('embedded', 'the table has no bEmbedded.');
}

function stability(table: RungeKuttaTable, embedded: boolean): StabilityFunction {
  return rungeKuttaStability(table.A, chosenWeights(table, embedded));
}

/** Butcher tables: explicit, diagonally implicit or fully implicit. */
export const rungeKuttaKind: TableKind<RungeKuttaTable> = {
  name: 'runge-kutta',
  recognises: (table) => table.A !== undefined || table.b !== undefined,
  parse: parseRungeKuttaTable,
  order(table, tolerance) {
    const report = colouredOrder([table], ['f'], table, tolerance);
    if (table.dense === undefined) return report;
    const dense = denseOrder(table, table.dense, tolerance);
    const violations = [...report.violations, ...dense.violations];
    return { ...report, denseOrder: dense.order, violations };
  },
  checkConsistency(table, field) {
    checkStages(table, field);
    checkEmbedding([table], `${field}.bEmbedded`);
  },
  stability,
};

/** Pairs of an explicit and an implicit Butcher table. */
export const additiveKind: TableKind<AdditiveTable> = {
  name: 'additive',
  recognises: (table) => table.explicit !== undefined || table.implicit !== undefined,
  parse(raw, field) {
    refuseMisspeltFields(raw, field, ['explicit', 'implicit']);
    const explicit = parseRungeKuttaTable(raw.explicit, `${field}.explicit`);
    const implicit = parseRungeKuttaTable(raw.implicit, `${field}.implicit`);
    if (explicit.b.length !== implicit.b.length) {
      throw new InputError(
        `${field}.implicit`,
        `has ${implicit.b.length} stages, but the explicit table has ${explicit.b.length}.`,
      );
    }
    return { ...parseDescription(raw, field), explicit, implicit };
  },
  order: (table, tolerance) =>
    colouredOrder([table.explicit, table.implicit], ['E', 'I'], table, tolerance),
  checkConsistency({ explicit, implicit }, field) {
    checkStages(explicit, `${field}.explicit`);
    checkStages(implicit, `${field}.implicit`);
    if (isAbsent(explicit.bEmbedded) !== isAbsent(implicit.bEmbedded)) {
      const half = explicit.bEmbedded ? 'implicit' : 'explicit';
      throw new InputError(`${field}.${half}.bEmbedded`, 'is required, as the other half has one.');
    }
    checkEmbedding([explicit, implicit], `${field}.implicit.bEmbedded`);
  },
  stability: (table, embedded) => stability(table.implicit, embedded),
};
