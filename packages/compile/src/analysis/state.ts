/** The source of a number that is known, and of one that is not but does not follow from y. */
export const KNOWN: number = 0;
export const OPAQUE: number = 1;
/** The source `FIRST_COLUMN + j` is the input j. Later ones are unions of two others. */
export const FIRST_COLUMN: number = 2;

/** Sets of inputs, as a graph, so that a union takes constant time. */
export class Sources {
  private pairs: Int32Array = new Int32Array(256);
  private count: number = 0;
  private readonly firstUnion: number;

  constructor(columns: number) {
    this.firstUnion = FIRST_COLUMN + columns;
  }

  union(a: number, b: number): number {
    if (a === b || b <= OPAQUE) return Math.max(a, b);
    return a <= OPAQUE ? b : this.node(a, b);
  }

  /** A new union, which `extend` may add to. */
  node(a: number, b: number): number {
    if (2 * this.count === this.pairs.length) {
      const old = this.pairs;
      (this.pairs = new Int32Array(2 * old.length)).set(old);
    }
    this.pairs[2 * this.count] = a;
    this.pairs[2 * this.count + 1] = b;
    return this.firstUnion + this.count++;
  }

  extend(node: number, source: number): void {
    const place = 2 * (node - this.firstUnion);
    const union = this.union(this.pairs[place], source);
    this.pairs[place] = union;
  }

  /** The inputs behind each source, in order, unless there are more than `limit` in all. */
  columns(sources: Int32Array, limit: number): number[][] | undefined {
    const { pairs, firstUnion } = this;
    const seenBy = new Int32Array(firstUnion + this.count).fill(-1);
    const rows: number[][] = [];
    const pending: number[] = [];
    for (let row = 0; row < sources.length; row++) {
      const found: number[] = [];
      for (let node: number | undefined = sources[row]; node !== undefined; node = pending.pop()) {
        if (node <= OPAQUE || seenBy[node] === row) continue;
        seenBy[node] = row;
        if (node < firstUnion) found.push(node - FIRST_COLUMN);
        else pending.push(pairs[2 * (node - firstUnion) + 1], pairs[2 * (node - firstUnion)]);
      }
      if ((limit -= found.length) < 0) return undefined;
      rows.push(sorted(found));
    }
    return rows;
  }
}

function sorted(list: readonly number[]): number[] {
  const copy = list.slice();
  if (copy.length > 16) return copy.sort((a, b) => a - b);
  // Most rows are short, and for them insertion is many times quicker.
  for (let i = 1; i < copy.length; i++) {
    let k = i;
    for (; k > 0 && copy[k - 1] > list[i]; k--) copy[k] = copy[k - 1];
    copy[k] = list[i];
  }
  return copy;
}

export type Content = [number: number, source: number];

/** The numbers of a kernel that runs without its inputs, with a log of changes while one is needed. */
export class State {
  numbers: Float64Array = new Float64Array(0);
  sources: Int32Array = new Int32Array(0);
  /** For each write: the slot, and the number and source that it replaced. */
  private readonly log: number[] = [];
  private watchers: number = 0;

  constructor(readonly graph: Sources) {}

  write(slot: number, number: number, source: number): void {
    if (this.watchers > 0) this.log.push(slot, this.numbers[slot], this.sources[slot]);
    this.numbers[slot] = number;
    this.sources[slot] = source;
  }

  /** The source of a slot that holds either its own content or the given one. */
  either(slot: number, [number, source]: Content): number {
    const isSame =
      source === KNOWN && this.sources[slot] === KNOWN && Object.is(number, this.numbers[slot]);
    return isSame ? KNOWN : Math.max(OPAQUE, this.graph.union(source, this.sources[slot]));
  }

  get mark(): number {
    return this.log.length;
  }

  watch(): void {
    this.watchers++;
  }

  unwatch(): void {
    if (--this.watchers === 0 && this.log.length > 0) this.log.length = 0;
  }

  /** The slots written since a mark, each with what it held then. */
  writtenSince(mark: number): Map<number, Content> {
    const { log } = this;
    const slots = new Map<number, Content>();
    for (let k = log.length - 3; k >= mark; k -= 3) slots.set(log[k], [log[k + 1], log[k + 2]]);
    return slots;
  }
}

/** A point that several paths may reach. After it, each slot holds what any of them left there. */
export class Meeting {
  private readonly joint: Map<number, Content> = new Map();
  /** The mark of the last arrival, or −1 before the first. */
  private mark: number = -1;

  constructor(private readonly state: State) {}

  arrive(): void {
    const { state, joint } = this;
    if (this.mark < 0) state.watch();
    else {
      for (const [slot, old] of state.writtenSince(this.mark)) {
        const content = joint.get(slot) ?? old;
        joint.set(slot, [content[0], state.either(slot, content)]);
      }
    }
    this.mark = state.mark;
  }

  /** @param reached Whether the path at hand arrives too. Returns whether any has. */
  resolve(reached: boolean): boolean {
    const { state, joint } = this;
    if (this.mark < 0) return reached;
    if (reached) this.arrive();
    if (state.mark > this.mark) {
      for (const [slot, old] of state.writtenSince(this.mark))
        if (!joint.has(slot)) joint.set(slot, old);
    }
    if (joint.size > 0) {
      for (const [slot, content] of joint) state.write(slot, ...content);
      joint.clear();
    }
    this.mark = -1;
    state.unwatch();
    return true;
  }
}
