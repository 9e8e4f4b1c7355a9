import { InputError } from '@gnomon-ode/core';
import { apply, dot, firstEntryFrom, sum } from '../arithmetic.js';
import type { Conditions } from '../order/conditions.js';
import {
  isAbsent,
  parseDescription,
  parseEntry,
  parseList,
  parseRecord,
  parseRow,
  parseRows,
  refuseMisspeltFields,
} from '../input/entries.js';
import type { RawTable, TableKind } from '../input/kind.js';
import { rungeKuttaStability } from '../stability/stability-function.js';
import type { Rows, TableDescription } from '../tables.js';
import { graftedTrees, treeName, type RootedTree } from '../order/trees.js';
import { checkEstimate, reportOrders } from './stage-checks.js';

/**
 * A Rosenbrock method in the transformed form of Hairer and Wanner (1996):
 * (I/(γh) − J) uᵢ = f(t + cᵢh, y + Σ aᵢⱼuⱼ) + Σ Cᵢⱼuⱼ/h + h dᵢ ∂f/∂t, and y₁ = y + Σ bᵢuᵢ.
 */
export interface RosenbrockTable extends TableDescription {
  readonly gamma: number;
  readonly a: Rows;
  readonly C: Rows;
  /** By default the method is stiffly accurate: the last stage's state, plus the last u. */
  readonly b: readonly number[];
  /** The error estimate is Σ eᵢuᵢ. By default it is the last u. */
  readonly e: readonly number[];
  /** They follow from `gamma`, `a` and `C`. */
  readonly c: readonly number[];
  readonly d: readonly number[];
  /** The interpolant is (1 − θ) y + θ y₁ + θ (1 − θ) Σᵣ θʳ Σⱼ H[r][j] uⱼ. */
  readonly dense?: { readonly H: Rows };
}

const HIGHEST_ORDER: number = 10;
const MAX_ROSENBROCK_STAGES: number = 64;

type Stages = Pick<RosenbrockTable, 'gamma' | 'a' | 'C'>;

/** The textbook matrices: Γ = (I/γ − C)⁻¹ and α = aΓ. `weigh` multiplies a row by Γ. */
function textbookForm({ gamma, a, C }: Stages): {
  Gamma: Rows;
  alpha: Rows;
  weigh: (row: readonly number[]) => number[];
} {
  const Gamma: number[][] = [];
  const weigh = (row: readonly number[]): number[] =>
    C.map((_, j) => Gamma.reduce((total, earlier, k) => total + row[k] * earlier[j], 0));
  C.forEach((row, i) =>
    Gamma.push(weigh(row).map((entry, j) => gamma * (entry + Number(i === j)))),
  );
  return { Gamma, alpha: a.map(weigh), weigh };
}

function added(A: Rows, B: Rows): Rows {
  return A.map((row, i) => row.map((entry, j) => entry + B[i][j]));
}

/** With an exact Jacobian, a vertex with one child is weighed by α + Γ, and any other by α. */
function conditions(table: RosenbrockTable, row: readonly number[]): Conditions {
  const { Gamma, alpha, weigh } = textbookForm(table);
  const beta = added(alpha, Gamma);
  const weights = weigh(row);
  const known = new Map<RootedTree, number[]>();
  const phi = (tree: RootedTree): number[] => {
    let values = known.get(tree);
    if (values) return values;
    const matrix = tree.children.length === 1 ? beta : alpha;
    const factors = tree.children.map((child) => apply(matrix, phi(child)));
    values = row.map((_, i) => factors.reduce((product, factor) => product * factor[i], 1));
    known.set(tree, values);
    return values;
  };
  return (order, report) => {
    for (const tree of graftedTrees(order, 1, false)) {
      report(dot(weights, phi(tree)) - 1 / tree.density, () => treeName(tree));
    }
  };
}

function embeddedWeights({ b, e }: RosenbrockTable): number[] {
  return b.map((weight, i) => weight - e[i]);
}

function parseLower(value: unknown, field: string, stages: number): Rows {
  const rows = parseRows(value, field, stages);
  const entry = firstEntryFrom(rows, 0);
  if (entry === undefined) return rows;
  const reason = 'the matrix must be strictly lower triangular.';
  throw new InputError(`${field}[${entry[0]}][${entry[1]}]`, reason);
}

function parseRosenbrock(raw: RawTable, field: string): RosenbrockTable {
  refuseMisspeltFields(raw, field, ['gamma', 'a', 'C', 'b', 'e', 'c', 'd', 'dense']);
  const gamma = parseEntry(raw.gamma, `${field}.gamma`);
  if (gamma <= 0) throw new InputError(`${field}.gamma`, 'must be positive.');
  const stages = parseList(raw.a, `${field}.a`, parseRow).length;
  if (stages === 0 || stages > MAX_ROSENBROCK_STAGES) {
    throw new InputError(`${field}.a`, `needs from 1 to ${MAX_ROSENBROCK_STAGES} rows.`);
  }
  const a = parseLower(raw.a, `${field}.a`, stages);
  const C = parseLower(raw.C, `${field}.C`, stages);
  const { Gamma, alpha } = textbookForm({ gamma, a, C });
  const last = a.map((_, i) => Number(i === stages - 1));
  const row = (key: string, otherwise: readonly number[]): number[] =>
    parseRow(raw[key] ?? otherwise, `${field}.${key}`, stages);
  const table = {
    ...parseDescription(raw, field),
    gamma,
    a,
    C,
    b: row('b', added([a[stages - 1]], [last])[0]),
    e: row('e', last),
    c: row('c', alpha.map(sum)),
    d: row('d', Gamma.map(sum)),
  };
  if (isAbsent(raw.dense)) return table;
  const { H } = parseRecord(raw.dense, `${field}.dense`);
  const rows = parseList(H, `${field}.dense.H`, parseRow).length;
  return { ...table, dense: { H: parseRows(H, `${field}.dense.H`, rows, stages) } };
}

function checkSums(given: readonly number[], rows: Rows, field: string): void {
  const i = rows.findIndex((row, k) => !(Math.abs(sum(row) - given[k]) <= 1e-8));
  if (i < 0) return;
  throw new InputError(`${field}[${i}]`, `is ${given[i]}, but a and C make it ${sum(rows[i])}.`);
}

/** Tables of Rosenbrock methods. */
export const rosenbrockKind: TableKind<RosenbrockTable> = {
  name: 'rosenbrock',
  recognises: (table) => table.C !== undefined && table.a !== undefined,
  parse: parseRosenbrock,
  order: (table, tolerance) =>
    reportOrders(
      table,
      { tolerance, limit: HIGHEST_ORDER },
      conditions(table, table.b),
      conditions(table, embeddedWeights(table)),
    ),
  checkConsistency(table, field) {
    const { Gamma, alpha } = textbookForm(table);
    checkSums(table.c, alpha, `${field}.c`);
    checkSums(table.d, Gamma, `${field}.d`);
    checkEstimate(table.e, `${field}.e`);
  },
  stability(table, embedded) {
    const { Gamma, alpha, weigh } = textbookForm(table);
    const weights = weigh(embedded ? embeddedWeights(table) : table.b);
    return rungeKuttaStability(added(alpha, Gamma), weights);
  },
};
