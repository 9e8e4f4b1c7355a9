import type { Lists } from '../jacobian/colouring.js';

/** Lists of variables by degree, linked both ways. */
class DegreeLists {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private lowest: number = 0;

  constructor(size: number) {
    this.heads = new Int32Array(size + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(variable: number, degree: number): void {
    const { heads, next, previous } = this;
    next[variable] = heads[degree];
    previous[variable] = -1;
    if (heads[degree] >= 0) previous[heads[degree]] = variable;
    heads[degree] = variable;
    this.lowest = Math.min(this.lowest, degree);
  }

  remove(variable: number, degree: number): void {
    const { heads, next, previous } = this;
    if (next[variable] >= 0) previous[next[variable]] = previous[variable];
    if (previous[variable] >= 0) next[previous[variable]] = next[variable];
    else heads[degree] = next[variable];
  }

  takeLowest(): number {
    while (this.heads[this.lowest] < 0) this.lowest++;
    const variable = this.heads[this.lowest];
    this.remove(variable, this.lowest);
    return variable;
  }
}

/**
 * Elimination on a quotient graph. An eliminated variable becomes an element, which stands for the
 * clique of its neighbours. A variable's list holds its elements and then its other neighbours.
 */
class QuotientGraph {
  /** The variable that each was merged into or eliminated with, or itself. */
  readonly leader: Int32Array;
  remaining: number = 0;
  private pool: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elements: Int32Array;
  /** The unknowns that a variable stands for; 0 once it has gone. */
  private readonly weight: Int32Array;
  /** A bound on a variable's degree, or the weight of an element; -1 for an absorbed element. */
  private readonly degree: Int32Array;
  /** The last pivot next to a variable, or whose clique was measured against an element. */
  private readonly touched: Int32Array;
  /** The weight of an element outside the pivot's clique. */
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly bucket: Int32Array;
  private readonly nextInBucket: Int32Array;
  private readonly marks: Int32Array;
  private mark: number = 0;
  private readonly lists: DegreeLists;

  constructor({ starts, columns }: Lists, skipped: (variable: number) => boolean) {
    const size = starts.length - 1;
    const array = (): Int32Array => new Int32Array(size);
    this.pool = new Int32Array(2 * columns.length + size);
    this.pool.set(columns);
    this.used = columns.length;
    this.start = starts.slice(0, size);
    this.length = this.start.map((start, k) => starts[k + 1] - start);
    this.leader = array().map((_, k) => k);
    this.weight = array().map((_, k) => (skipped(k) ? 0 : 1));
    this.degree = this.length.slice();
    this.elements = array();
    this.touched = array().fill(-1);
    this.outside = array();
    this.hash = array();
    this.bucket = array().fill(-1);
    this.nextInBucket = array();
    this.marks = array();
    this.lists = new DegreeLists(size);
    for (let k = size - 1; k >= 0; k--) {
      if (this.weight[k] === 0) continue;
      this.lists.insert(k, this.degree[k]);
      this.remaining++;
    }
  }

  /** Eliminates a variable of least degree, and returns it. */
  eliminateNext(): number {
    const { weight, degree } = this;
    const pivot = this.lists.takeLowest();
    this.remaining -= weight[pivot];
    weight[pivot] = 0;
    this.formClique(pivot);
    const { pool } = this;
    const from = this.start[pivot];
    const to = this.used;
    for (let p = from; p < to; p++) this.measureElements(pool[p], pivot);
    for (let p = from; p < to; p++) this.prune(pool[p], pivot);
    for (let p = from; p < to; p++) this.mergeTwins(pool[p]);

    let total = 0;
    for (let p = from; p < to; p++) total += weight[pool[p]];
    this.used = from;
    for (let p = from; p < to; p++) {
      const variable = pool[p];
      if (weight[variable] === 0) continue;
      pool[this.used++] = variable;
      degree[variable] = Math.min(degree[variable] + total, this.remaining) - weight[variable];
      this.lists.insert(variable, degree[variable]);
    }
    this.length[pivot] = this.used - from;
    degree[pivot] = total;
    return pivot;
  }

  /** Lists the pivot's neighbours at the end of the pool, and absorbs its elements. */
  private formClique(pivot: number): void {
    const { start, length, weight, degree, touched } = this;
    if (this.used + this.remaining > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const { pool } = this;
    const first = this.used;
    const collect = (from: number, to: number): void => {
      for (let p = from; p < to; p++) {
        const variable = pool[p];
        if (weight[variable] === 0 || touched[variable] === pivot) continue;
        touched[variable] = pivot;
        pool[this.used++] = variable;
        this.lists.remove(variable, degree[variable]);
      }
    };
    const neighbours = start[pivot] + this.elements[pivot];
    for (let p = start[pivot]; p < neighbours; p++) {
      const element = pool[p];
      if (degree[element] >= 0) collect(start[element], start[element] + length[element]);
      degree[element] = -1;
    }
    collect(neighbours, start[pivot] + length[pivot]);
    start[pivot] = first;
  }

  private measureElements(variable: number, pivot: number): void {
    const { pool, touched, outside, degree } = this;
    const from = this.start[variable];
    for (let p = from; p < from + this.elements[variable]; p++) {
      const element = pool[p];
      if (touched[element] !== pivot) outside[element] = degree[element];
      touched[element] = pivot;
      outside[element] -= this.weight[variable];
    }
  }

  /** Drops what the new element covers from a variable's list, and bounds its other neighbours. */
  private prune(variable: number, pivot: number): void {
    const { pool, outside, degree, weight, touched } = this;
    const from = this.start[variable];
    const neighbours = from + this.elements[variable];
    let to = from;
    let beyond = 0;
    let hash = 0;
    for (let p = from; p < neighbours; p++) {
      const element = pool[p];
      if (outside[element] <= 0) degree[element] = -1;
      if (degree[element] < 0) continue;
      beyond += outside[element];
      hash += pool[to++] = element;
    }
    const elementsEnd = to;
    for (let p = neighbours; p < from + this.length[variable]; p++) {
      const other = pool[p];
      if (weight[other] === 0 || touched[other] === pivot) continue;
      beyond += weight[other];
      hash += pool[to++] = other;
    }
    if (to === from) {
      this.leader[variable] = pivot;
      this.remaining -= weight[variable];
      weight[variable] = 0;
      return;
    }
    // There is room: the list has lost the pivot, or an element that the pivot absorbed.
    pool[to] = pool[elementsEnd];
    pool[elementsEnd] = pivot;
    this.elements[variable] = elementsEnd + 1 - from;
    this.length[variable] = to + 1 - from;
    degree[variable] = Math.min(degree[variable], beyond);
    this.hash[variable] = hash %= weight.length;
    this.nextInBucket[variable] = this.bucket[hash];
    this.bucket[hash] = variable;
  }

  /** Merges those variables in the bucket of `variable` that have the same list. */
  private mergeTwins(variable: number): void {
    const { pool, start, length, weight, nextInBucket, marks } = this;
    if (weight[variable] === 0) return;
    const head = this.bucket[this.hash[variable]];
    this.bucket[this.hash[variable]] = -1;
    for (let a = head; a >= 0 && nextInBucket[a] >= 0; a = nextInBucket[a]) {
      if (weight[a] === 0) continue;
      const mark = ++this.mark;
      for (let k = 0; k < length[a]; k++) marks[pool[start[a] + k]] = mark;
      for (let b = nextInBucket[a]; b >= 0; b = nextInBucket[b]) {
        let same = weight[b] > 0 && length[b] === length[a];
        for (let k = 0; same && k < length[b]; k++) same = marks[pool[start[b] + k]] === mark;
        if (!same) continue;
        weight[a] += weight[b];
        weight[b] = 0;
        this.leader[b] = a;
      }
    }
  }
}

/**
 * Approximate minimum degree (Amestoy, Davis and Duff 1996) for a symmetric graph without loops.
 * Returns each vertex's group; groups are eliminated whole, in the order of their numbers.
 */
export function minimumDegree(graph: Lists): Int32Array {
  const { starts } = graph;
  const size = starts.length - 1;
  // Nearly full rows would make every step slow, and belong at the end anyway.
  const crowded = Math.max(16, 10 * Math.sqrt(size));
  const quotient = new QuotientGraph(graph, (k) => starts[k + 1] - starts[k] > crowded);
  const groups = new Int32Array(size).fill(-1);
  let count = 0;
  while (quotient.remaining > 0) groups[quotient.eliminateNext()] = count++;
  const { leader } = quotient;
  for (let k = 0; k < size; k++) {
    let root = k;
    while (groups[root] < 0 && leader[root] !== root) root = leader[root];
    const group = groups[root] < 0 ? count : groups[root];
    for (let j = k; groups[j] < 0; j = leader[j]) groups[j] = group;
  }
  return groups;
}
