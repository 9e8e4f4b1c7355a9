import { invertLists, type Lists } from '../jacobian/colouring.js';
import { collectPattern, forEachEntry, type Pattern, sortRange } from '../matrices/structure.js';
import { minimumDegree } from './minimum-degree.js';

/** The tree of dense fronts that eliminates a pattern. Children come before their parent. */
export interface Fronts {
  /** For each front, the unknowns that it eliminates. */
  readonly pivots: Lists;
  /** For each front, the later unknowns that those are coupled to, in the order of elimination. */
  readonly borders: Lists;
  /** The parent of each front, or -1. */
  readonly parents: Int32Array;
  /** The entries of L and U, and the multiplications that make them, if no pivot is delayed. */
  readonly entries: number;
  readonly multiplications: number;
}

/** All that sparse LU can know from the pattern alone. */
export interface Analysis extends Fronts {
  /** For each front, the position, row and column of each entry that it is the first to need. */
  readonly assembled: Lists;
  /** The most rows in one front, and entries in the updates that wait for their parents at one time. */
  readonly largestFront: number;
  readonly largestStack: number;
}

/** Fronts with up to this many pivots cost more in calls than in arithmetic. */
const SMALL_FRONT: number = 8;

export function listLength({ starts }: Lists, k: number): number {
  return starts[k + 1] - starts[k];
}

/** The lists of the indices that have each label. */
function listsByLabel(labels: Int32Array): Lists {
  const starts = new Int32Array(labels.length + 1).map((_, k) => k);
  const count = labels.reduce((most, label) => Math.max(most, label + 1), 0);
  return invertLists({ starts, columns: labels }, count);
}

/** The graph of A + Aᵀ, without loops. */
function symmetricGraph(pattern: Pattern): Lists {
  const { starts, columns } = collectPattern(pattern.size, (add) =>
    forEachEntry(pattern, (row, column) => {
      add(row, column);
      add(column, row);
    }),
  );
  let count = 0;
  for (let row = 0, p = 0; row < pattern.size; row++) {
    for (; p < starts[row + 1]; p++) if (columns[p] !== row) columns[count++] = columns[p];
    starts[row + 1] = count;
  }
  return { starts, columns: columns.subarray(0, count) };
}

/** Symbolic elimination of the groups in turn. It gives up once the factors pass `limit` entries. */
function eliminateGroups(graph: Lists, groups: Int32Array, limit: number): Fronts | undefined {
  const pivots = listsByLabel(groups);
  const count = pivots.starts.length - 1;
  const order = pivots.columns;
  const rank = new Int32Array(groups.length);
  order.forEach((unknown, k) => (rank[unknown] = k));
  const parents = new Int32Array(count).fill(-1);
  const firstChild = new Int32Array(count).fill(-1);
  const sibling = new Int32Array(count);
  const seenBy = new Int32Array(groups.length).fill(-1);
  const starts = new Int32Array(count + 1);
  let ranks = new Int32Array(4 * groups.length);
  let entries = 0;
  let multiplications = 0;
  for (let front = 0, used = 0; front < count; front++) {
    if (used + groups.length > ranks.length) {
      const larger = new Int32Array(2 * ranks.length);
      larger.set(ranks);
      ranks = larger;
    }
    const end = pivots.starts[front + 1];
    const reach = (k: number): void => {
      if (k >= end && seenBy[k] !== front) seenBy[(ranks[used++] = k)] = front;
    };
    for (let k = pivots.starts[front]; k < end; k++) {
      const { starts: from, columns } = graph;
      for (let p = from[order[k]]; p < from[order[k] + 1]; p++) reach(rank[columns[p]]);
    }
    for (let child = firstChild[front]; child >= 0; child = sibling[child]) {
      for (let p = starts[child]; p < starts[child + 1]; p++) reach(ranks[p]);
    }
    starts[front + 1] = used;
    sortRange(ranks, starts[front], used);
    const border = used - starts[front];
    if (border > 0) {
      const parent = (parents[front] = groups[order[ranks[starts[front]]]]);
      sibling[front] = firstChild[parent];
      firstChild[parent] = front;
    }
    const size = listLength(pivots, front) + border;
    entries += size ** 2 - border ** 2;
    multiplications += (size ** 3 - border ** 3) / 3;
    if (entries > limit) return undefined;
  }
  const borders = { starts, columns: ranks.slice(0, starts[count]).map((k) => order[k]) };
  return { pivots, borders, parents, entries, multiplications };
}

/**
 * Merges fronts into their parents where few zeros come of it (Ashcraft and Grimes 1989), and
 * numbers the rest so that every subtree is contiguous. Returns the new number of each front.
 */
function amalgamate({ pivots, borders, parents }: Fronts): Int32Array {
  const count = parents.length;
  const own = parents.map((_, k) => listLength(pivots, k));
  const zeros = new Float64Array(count);
  const merged = new Uint8Array(count);
  const subtree = new Int32Array(count);
  for (let child = 0; child < count; child++) {
    const parent = parents[child];
    if (parent >= 0) {
      const border = listLength(borders, parent);
      const together = own[child] + own[parent];
      const added = 2 * own[child] * (own[parent] + border - listLength(borders, child));
      const all = zeros[child] + zeros[parent] + added;
      const allowed = together <= SMALL_FRONT ? 0.5 : together <= 4 * SMALL_FRONT ? 0.15 : 0.04;
      if (all <= allowed * together * (together + 2 * border)) {
        merged[child] = 1;
        own[parent] = together;
        zeros[parent] = all;
      }
    }
    if (!merged[child]) subtree[child]++;
    if (parent >= 0) subtree[parent] += subtree[child];
  }
  // From the roots down, each subtree takes the last numbers that its parent has left.
  const numbers = new Int32Array(count);
  const free = new Int32Array(count);
  for (let front = count - 1, roots = 0; front >= 0; front--) {
    const parent = parents[front];
    const end = parent < 0 ? (roots += subtree[front]) : free[parent];
    if (parent >= 0) free[parent] -= subtree[front];
    numbers[front] = merged[front] ? numbers[parent] : end - 1;
    free[front] = merged[front] ? end : end - 1;
  }
  return numbers;
}

function stackSizes({ pivots, borders, parents }: Fronts): [front: number, stack: number] {
  const waiting = new Float64Array(parents.length);
  let [front, stack, height] = [0, 0, 0];
  parents.forEach((parent, k) => {
    const border = listLength(borders, k);
    front = Math.max(front, listLength(pivots, k) + border);
    height += border ** 2 - waiting[k];
    stack = Math.max(stack, height);
    if (parent >= 0) waiting[parent] += border ** 2;
  });
  return [front | 0, stack];
}

/** For each front: the position, row and column of the entries whose first owner it is. */
function listEntries({ size, starts, columns }: Pattern, owner: Int32Array, fronts: number): Lists {
  const ends = new Int32Array(fronts + 2);
  for (let row = 0, p = 0; row < size; row++) {
    for (; p < starts[row + 1]; p++) ends[Math.min(owner[row], owner[columns[p]]) + 2] += 3;
  }
  for (let k = 0; k < fronts; k++) ends[k + 2] += ends[k + 1];
  const entries = new Int32Array(3 * columns.length);
  for (let row = 0, p = 0; row < size; row++) {
    for (; p < starts[row + 1]; p++) {
      const end = (ends[Math.min(owner[row], owner[columns[p]]) + 1] += 3);
      entries[end - 3] = p;
      entries[end - 2] = row;
      entries[end - 1] = columns[p];
    }
  }
  return { starts: ends.subarray(0, fronts + 1), columns: entries };
}

/** Real and complex factors share one analysis. */
const analyses: WeakMap<Pattern, Analysis> = new WeakMap();

/** Orders a pattern to reduce fill, or gives up if the factors would pass `limit` entries. */
export function analyse(pattern: Pattern, limit: number): Analysis | undefined {
  const known = analyses.get(pattern);
  if (known) return known.entries <= limit ? known : undefined;
  const graph = symmetricGraph(pattern);
  const groups = minimumDegree(graph);
  const fine = eliminateGroups(graph, groups, limit);
  if (!fine) return undefined;
  const numbers = amalgamate(fine);
  const owner = groups.map((group) => numbers[group]);
  const fronts = eliminateGroups(graph, owner, limit);
  if (!fronts) return undefined;

  const [largestFront, largestStack] = stackSizes(fronts);
  const analysis = {
    ...fronts,
    assembled: listEntries(pattern, owner, fronts.parents.length),
    largestFront,
    largestStack,
  };
  analyses.set(pattern, analysis);
  return analysis;
}
