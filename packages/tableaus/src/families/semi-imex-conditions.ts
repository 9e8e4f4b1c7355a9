import { apply, dot } from '../arithmetic.js';
import type { Conditions, OrderReport } from '../order/conditions.js';
import type { RungeKuttaTable, TableDescription } from '../tables.js';
import { graftedTrees, TIME, type RootedTree } from '../order/trees.js';
import { reportOrders } from './stage-checks.js';

/**
 * A semi-IMEX Runge-Kutta method for y' = f + G y. Stage i solves for Kᵢ with G frozen at Kᵢ₋₁, and
 * then takes Fᵢ = f(Kᵢ) and Hᵢ = G(Kᵢ) Kᵢ. M is the last stage times its frozen matrix.
 */
export interface SemiImexTable extends TableDescription {
  /** The coefficients of the Fᵢ. */
  readonly explicit: RungeKuttaTable;
  /** The coefficients of the Hᵢ, with those of the frozen matrices on the diagonal. */
  readonly implicit: RungeKuttaTable;
  /** The weight of M in the new state. */
  readonly extraWeight: number;
  /** The error is h (Σⱼ dF[j] Fⱼ + Σⱼ dH[j] Hⱼ + dM M), put through the last solve if `filter`. */
  readonly estimate?: {
    readonly dF: readonly number[];
    readonly dH: readonly number[];
    readonly dM: number;
    readonly filter: boolean;
  };
}

type Stages = readonly number[];

/**
 * One term of the expansion, by stage. A tree stands for several: at each vertex G y, at most one
 * child differentiates y, and the others differentiate G, which a solve sees one stage late.
 */
interface Differential {
  readonly name: string;
  /** Its coefficient in the Fᵢ or the Hᵢ. */
  readonly slopes: Stages;
  /** Its coefficient in the products with the frozen matrices. */
  readonly frozen: Stages;
}

/** A child's coefficient in the stage values, and in the values at which G is frozen. */
interface Argument {
  readonly name: string;
  readonly now: Stages;
  readonly late: Stages;
}

const HIGHEST_ORDER: number = 5;

function choices<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

function call(label: string, list: readonly Argument[]): string {
  return list.length === 0 ? label : `${label}(${list.map(({ name }) => name).join(',')})`;
}

function expansion({ explicit, implicit }: SemiImexTable): (tree: RootedTree) => Differential[] {
  const product = (factors: readonly Stages[]): Stages =>
    implicit.c.map((_, i) => factors.reduce((total, factor) => total * factor[i], 1));

  const argumentsFrom = (tree: RootedTree, times: Stages): Argument[] => {
    if (tree.colour === TIME) return [{ name: 't', now: times, late: times }];
    const { A } = tree.colour === 0 ? explicit : implicit;
    return differentials(tree).map(({ name, slopes, frozen }) => {
      const now = apply(A, slopes).map((value, i) => value + A[i][i] * (frozen[i] - slopes[i]));
      return { name, now, late: [0, ...now] };
    });
  };

  const known = new Map<RootedTree, Differential[]>();
  const differentials = (tree: RootedTree): Differential[] => {
    const found = known.get(tree);
    if (found) return found;
    const { c } = tree.colour === 0 ? explicit : implicit;
    const all = choices(tree.children.map((child) => argumentsFrom(child, c))).flatMap((list) => {
      const slopes = product(list.map(({ now }) => now));
      if (tree.colour === 0) return [{ name: call('f', list), slopes, frozen: slopes }];
      const linear = list.flatMap(({ name }, k) => (name === 't' ? [] : [k]));
      return [-1, ...linear].map((k) => {
        const others = list.filter((_, j) => j !== k);
        const frozen = product(list.map(({ now, late }, j) => (j === k ? now : late)));
        return { name: `${call('G', others)} ${list[k]?.name ?? 'y'}`, slopes, frozen };
      });
    });
    const distinct = [...new Map(all.map((each) => [each.name, each])).values()];
    known.set(tree, distinct);
    return distinct;
  };
  return differentials;
}

export function semiImexOrder(table: SemiImexTable, tolerance: number): OrderReport {
  const { explicit, implicit, extraWeight, estimate } = table;
  const differentials = expansion(table);
  const conditions =
    (weights: readonly Stages[], extra: number, exact: number): Conditions =>
    (order, report) => {
      for (const tree of graftedTrees(order, 2, true)) {
        if (tree.colour === TIME) continue;
        for (const { name, slopes, frozen } of differentials(tree)) {
          const last = tree.colour === 0 ? 0 : extra * frozen[frozen.length - 1];
          report(dot(weights[tree.colour], slopes) + last - exact / tree.density, () => name);
        }
      }
    };
  return reportOrders(
    table,
    { tolerance, limit: HIGHEST_ORDER },
    conditions([explicit.b, implicit.b], extraWeight, 1),
    estimate && conditions([estimate.dF, estimate.dH], estimate.dM, 0),
  );
}
