import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';

/** A rooted tree whose vertices have colours. Each stands for one order condition. */
export interface RootedTree {
  /** The number of vertices. */
  readonly order: number;
  /** The colour of the root, from 0. */
  readonly colour: number;
  readonly children: readonly RootedTree[];
  /** γ: the exact solution's coefficient for this tree is 1/γ. */
  readonly density: number;
  /** σ: the number of automorphisms. */
  readonly symmetry: number;
}

/** A tree as `trunk` with `branch` grafted on its root: the Butcher product. */
export interface GraftedTree extends RootedTree {
  /** Its position among all the trees of its forest. */
  readonly index: number;
  readonly trunk: GraftedTree | undefined;
  readonly branch: GraftedTree | undefined;
}

/** The colour of a leaf that stands for a derivative by time. */
export const TIME: number = -1;

/** The most trees that are enumerated, all orders together. */
const MAX_TREES: number = 1_000_000;

/** Each forest's trees by order, from order 1. */
const forests: Map<string, GraftedTree[][]> = new Map();

function leaf(colour: number, index: number): GraftedTree {
  const single = { order: 1, colour, children: [], density: 1, symmetry: 1 };
  return { ...single, index, trunk: undefined, branch: undefined };
}

function graft(trunk: GraftedTree, branch: GraftedTree, index: number): GraftedTree {
  const order = trunk.order + branch.order;
  const children = [...trunk.children, branch];
  const copies = children.length - children.indexOf(branch);
  return {
    order,
    colour: trunk.colour,
    children,
    density: (trunk.density / trunk.order) * branch.density * order,
    symmetry: trunk.symmetry * branch.symmetry * copies,
    index,
    trunk,
    branch,
  };
}

/** The trees of the next order. Children are kept sorted, so that each tree arises once. */
function grow(levels: readonly GraftedTree[][]): GraftedTree[] {
  const first = levels.reduce((count, level) => count + level.length, 0);
  const trees: GraftedTree[] = [];
  levels.forEach((trunks, i) => {
    const branches = levels[levels.length - 1 - i];
    const last = branches[branches.length - 1].index;
    for (const trunk of trunks) {
      const least = trunk.branch?.index ?? 0;
      if (trunk.colour === TIME || least > last) continue;
      for (const branch of branches) {
        if (branch.index >= least) trees.push(graft(trunk, branch, first + trees.length));
      }
    }
  });
  return trees;
}

/** The highest order within the limit, by Cayley's recurrence for the number of trees. */
export function highestTreeOrder(colours: number, withTime: boolean = false): number {
  const branches = [0, colours + Number(withTime)];
  const multisets = [1];
  let total = branches[1];
  for (let n = 1; ; n++) {
    if (total > MAX_TREES) return n - 1;
    let sum = 0;
    for (let d = 1; d <= n; d++) {
      for (let k = d; k <= n; k += d) sum += d * branches[d] * multisets[n - k];
    }
    multisets.push(sum / n);
    branches.push(colours * multisets[n]);
    total += branches[n + 1];
  }
}

/** The trees of one order, with leaves of the colour `TIME` if asked. They are shared. */
export function graftedTrees(
  order: number,
  colours: number,
  withTime: boolean,
): readonly GraftedTree[] {
  const key = `${colours} ${withTime}`;
  let levels = forests.get(key);
  if (levels !== undefined && order <= levels.length) return levels[order - 1];
  const highest = highestTreeOrder(colours, withTime);
  if (order > highest) {
    throw new InputError(
      'order',
      `there are over a million trees up to order ${order} with ${colours} colour(s). ` +
        `The highest order that can be enumerated is ${highest}.`,
    );
  }
  if (levels === undefined) {
    const count = colours + Number(withTime);
    levels = [Array.from({ length: count }, (_, i) => leaf(i < colours ? i : TIME, i))];
    forests.set(key, levels);
  }
  while (levels.length < order) levels.push(grow(levels));
  return levels[order - 1];
}

/**
 * Every rooted tree with `order` vertices, each of one of `colours` colours. More than a million
 * trees are refused: the highest order is 16 with one colour and 10 with two.
 */
export function rootedTrees(order: number, colours: number = 1): RootedTree[] {
  check.count(order, 'order');
  check.count(colours, 'colours');
  return [...graftedTrees(order, colours, false)];
}

/**
 * A tree as its elementary differential, such as `f(f,f(f))`: each vertex is the label of its
 * colour, followed by its children. Without labels, colours are `f`, `g`, `h`, `f3` and so on.
 */
export function treeName(tree: RootedTree, labels: readonly string[] = ['f', 'g', 'h']): string {
  const label = tree.colour === TIME ? 't' : (labels[tree.colour] ?? `f${tree.colour}`);
  if (tree.children.length === 0) return label;
  return `${label}(${tree.children.map((child) => treeName(child, labels)).join(',')})`;
}
