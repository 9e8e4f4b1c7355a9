import type { Method, TableReader } from '@gnomon-ode/core';
import { check, isList } from '@gnomon-ode/core/internal';
import { describeTable, findKind, tableKinds } from '../order/check-order.js';
import type { MultirateTable } from '../families/multirate.js';
import type { RosenbrockTable } from '../families/rosenbrock.js';
import type { SemiImexTable } from '../families/semi-imex.js';
import type { SplittingTable } from '../families/splitting.js';
import type { PirkTable, SymplecticTable } from '../families/wave.js';
import type { RawTable, TableKind } from './kind.js';
import type { AdditiveTable, Described, RungeKuttaTable } from '../tables.js';

/** The type of each kind of table, by the `kind` of its method files. */
export interface TablesByKind {
  'runge-kutta': RungeKuttaTable;
  additive: AdditiveTable;
  rosenbrock: RosenbrockTable;
  multirate: MultirateTable;
  splitting: SplittingTable;
  'semi-imex': SemiImexTable;
  pirk: PirkTable;
  symplectic: SymplecticTable;
}

/** Deeper than the coefficients of any table; it also ends cycles in a user's notes. */
const DEEPEST: number = 7;

function snapshot(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null || depth === 0) return value;
  if (isList(value)) return Array.from(value, (item) => snapshot(item, depth - 1));
  return new Map(Object.entries(value).map(([key, item]) => [key, snapshot(item, depth - 1)]));
}

function isUnchanged(value: unknown, saved: unknown): boolean {
  if (Object.is(value, saved)) return true;
  if (Array.isArray(saved)) {
    if (!isList(value) || value.length !== saved.length) return false;
    return saved.every((item, i) => isUnchanged(value[i], item));
  }
  if (!(saved instanceof Map) || typeof value !== 'object' || value === null) return false;
  const entries = Object.entries(value);
  if (entries.length !== saved.size) return false;
  return entries.every(([key, item]) => saved.has(key) && isUnchanged(item, saved.get(key)));
}

/**
 * A reader that checks users' tables of one kind and makes methods of them. It remembers the
 * method of each table object for as long as the object's contents stay the same.
 */
export function createTableReader<K extends keyof TablesByKind>(
  name: K,
  createMethod: (table: Described<TablesByKind[K]>) => Method,
): TableReader {
  check.oneOf(...tableKinds().map((each) => each.name))(name, 'kind');
  check.callback(createMethod, 'createMethod');
  const kind = tableKinds().find((each) => each.name === name) as TableKind<TablesByKind[K]>;
  const known = new WeakMap<object, { contents: unknown; method: Method }>();
  return (table) => {
    const raw = table as RawTable;
    const last = known.get(table);
    if (last && isUnchanged(table, last.contents)) return last.method;
    if (!kind.recognises(raw) || (findKind(raw, 'method') ?? kind) !== kind) return undefined;
    const method = createMethod(describeTable(kind, kind.parse(raw, 'method'), 'method'));
    // Fields that come from a prototype could change unseen.
    if (Object.getPrototypeOf(table) === Object.prototype) {
      known.set(table, { contents: snapshot(table, DEEPEST), method });
    }
    return method;
  };
}
