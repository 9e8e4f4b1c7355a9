import { apply, dot, sum } from '../arithmetic.js';
import { attainedOrder, type Conditions, type OrderReport } from './conditions.js';
import type { Rows, RungeKuttaTable, TableDescription } from '../tables.js';
import { graftedTrees, highestTreeOrder, TIME, treeName, type GraftedTree } from './trees.js';

/** The stages of one colour of an additive method. */
export interface Stages {
  readonly A: Rows;
  readonly c: readonly number[];
}

/** The stage weights Φ of trees under the tables of an additive method, one table a colour. */
export class ElementaryWeights {
  /** The highest order whose trees can be enumerated. */
  readonly limit: number;
  /** Unless each c is the row sum of its A, derivatives by time have conditions of their own. */
  private readonly withTime: boolean;
  private readonly ones: number[];
  private readonly asTrunk: Map<GraftedTree, number[]> = new Map();
  private readonly asBranch: Map<GraftedTree, number[]> = new Map();

  constructor(
    private readonly parts: readonly Stages[],
    tolerance: number,
  ) {
    this.withTime = parts.some(({ A, c }) =>
      A.some((row, i) => Math.abs(sum(row) - c[i]) > tolerance),
    );
    this.limit = highestTreeOrder(parts.length, this.withTime);
    this.ones = parts[0].c.map(() => 1);
  }

  /** The trees that have a condition at this order. */
  trees(order: number): readonly GraftedTree[] {
    const trees = graftedTrees(order, this.parts.length, this.withTime);
    return order === 1 ? trees.filter((tree) => tree.colour !== TIME) : trees;
  }

  /** Φ at each stage: the condition of the tree is b·Φ = 1/γ, with the b of its root's colour. */
  of({ trunk, branch, colour }: GraftedTree): number[] {
    if (trunk === undefined || branch === undefined) return this.ones;
    const factor = branch.colour === TIME ? this.parts[colour].c : this.integrated(branch);
    let weights = this.asTrunk.get(trunk);
    if (weights === undefined) this.asTrunk.set(trunk, (weights = this.of(trunk)));
    return weights.map((weight, i) => weight * factor[i]);
  }

  /** The conditions on the weights `b`, which has one row a colour. */
  conditions(b: Rows, labels: readonly string[]): Conditions {
    return (order, report) => {
      for (const tree of this.trees(order)) {
        report(dot(b[tree.colour], this.of(tree)) - 1 / tree.density, () => treeName(tree, labels));
      }
    };
  }

  private integrated(tree: GraftedTree): number[] {
    let weights = this.asBranch.get(tree);
    if (weights === undefined) {
      this.asBranch.set(tree, (weights = apply(this.parts[tree.colour].A, this.of(tree))));
    }
    return weights;
  }
}

/**
 * The orders of an additive Runge-Kutta method with one table for each of `labels`, coupling
 * conditions included. It has an embedding if every table has one.
 */
export function colouredOrder(
  parts: readonly RungeKuttaTable[],
  labels: readonly string[],
  stated: TableDescription,
  tolerance: number,
): OrderReport {
  const weights = new ElementaryWeights(parts, tolerance);
  const search = { tolerance, limit: weights.limit };
  const b = parts.map((part) => part.b);
  const method = attainedOrder(weights.conditions(b, labels), {
    ...search,
    part: 'method',
    stated: stated.order,
  });
  const bEmbedded = parts.flatMap((part) => (part.bEmbedded ? [part.bEmbedded] : []));
  if (bEmbedded.length < parts.length) {
    return { order: method.order, embeddedOrder: null, violations: method.violations };
  }
  const embedded = attainedOrder(weights.conditions(bEmbedded, labels), {
    ...search,
    part: 'embedded',
    stated: stated.embeddedOrder,
  });
  return {
    order: method.order,
    embeddedOrder: embedded.order,
    violations: [...method.violations, ...embedded.violations],
  };
}
