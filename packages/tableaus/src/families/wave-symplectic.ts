import { check } from '@gnomon-ode/core/internal';
import { dot } from '../arithmetic.js';
import { DEFAULT_TOLERANCE, type Conditions } from '../order/conditions.js';
import { isAbsent, parseDescription, parseRow, refuseMisspeltFields } from '../input/entries.js';
import type { TableKind } from '../input/kind.js';
import type { TableDescription } from '../tables.js';
import { graftedTrees, type RootedTree } from '../order/trees.js';
import { reportOrders } from './stage-checks.js';

/** A symplectic method: for each i in turn, v += h aHat[i] force, and then u += h a[i] drift. */
export interface SymplecticTable extends TableDescription {
  readonly a: readonly number[];
  readonly aHat: readonly number[];
  /** True if its order is only claimed for a drift that is linear in v and independent of t. */
  readonly linearDrift?: boolean;
}

const HIGHEST_ORDER: number = 12;

/** Drift and force take turns along each branch, so the root decides every vertex. */
function name(tree: RootedTree, isForce: boolean): string {
  const label = isForce ? 'force' : 'drift';
  if (tree.children.length === 0) return label;
  return `${label}(${tree.children.map((child) => name(child, !isForce)).join(',')})`;
}

function needsCurvedDrift(tree: RootedTree, isForce: boolean): boolean {
  if (!isForce && tree.children.length > 1) return true;
  return tree.children.some((child) => needsCurvedDrift(child, !isForce));
}

function conditions({ a, aHat, linearDrift }: SymplecticTable): Conditions {
  const known = [new Map<RootedTree, number[]>(), new Map<RootedTree, number[]>()];
  const slopes = (tree: RootedTree, isForce: boolean): number[] => {
    const factors = tree.children.map((child) => values(child, !isForce));
    return a.map((_, i) => factors.reduce((product, factor) => product * factor[i], 1));
  };
  // Drift i sees the kicks up to i, and kick i the drifts before i.
  const values = (tree: RootedTree, isForce: boolean): number[] => {
    const cache = known[Number(isForce)];
    let total = 0;
    const result =
      cache.get(tree) ??
      slopes(tree, isForce).map((slope, i) => {
        const before = total;
        total += (isForce ? aHat : a)[i] * slope;
        return isForce ? total : before;
      });
    cache.set(tree, result);
    return result;
  };
  return (order, report) => {
    for (const tree of graftedTrees(order, 1, false)) {
      for (const isForce of [false, true]) {
        if (linearDrift && needsCurvedDrift(tree, isForce)) continue;
        const residual = dot(isForce ? aHat : a, slopes(tree, isForce)) - 1 / tree.density;
        report(residual, () => name(tree, isForce));
      }
    }
  };
}

/** Tables of symplectic partitioned methods. */
export const symplecticKind: TableKind<SymplecticTable> = {
  name: 'symplectic',
  recognises: (table) => table.aHat !== undefined,
  parse(raw, field) {
    refuseMisspeltFields(raw, field, ['a', 'aHat', 'linearDrift']);
    const a = parseRow(raw.a, `${field}.a`);
    const aHat = parseRow(raw.aHat, `${field}.aHat`, a.length);
    if (!isAbsent(raw.linearDrift)) check.boolean(raw.linearDrift, `${field}.linearDrift`);
    const table = { ...parseDescription(raw, field), a, aHat };
    return raw.linearDrift ? { ...table, linearDrift: true } : table;
  },
  order: (table, tolerance) =>
    reportOrders(table, { tolerance, limit: HIGHEST_ORDER }, conditions(table), undefined),
  qualify(table) {
    const attained = symplecticKind.order(table, DEFAULT_TOLERANCE).order;
    return attained < (table.order ?? 0) ? { ...table, linearDrift: true } : table;
  },
};
