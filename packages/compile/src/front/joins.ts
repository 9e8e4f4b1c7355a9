import { type Block, isConstant, type Value } from '@gnomon-ode/kernels/internal';
import { type Machine, reaches, UNBORN, UNREACHABLE } from './machine.js';
import { type Cell, is, isBoolean, isNumber, type Thing, UNKNOWN } from './things.js';

interface Arrival {
  readonly place: Block;
  readonly cells: Map<Cell, Thing>;
  readonly result: Thing;
}

/** A thing, and the place where the path that brings it ends. */
type Incoming<T = Thing> = readonly [place: Block, thing: T];

/** A point at which paths meet. Numbers that differ among them come through variables. */
class Join {
  readonly arrivals: Arrival[] = [];
  readonly mark: number;
  private readonly loopDepth: number;
  /** A value is never used outside the loop that computes it. */
  private leavesLoop: boolean = false;
  private madeChoice: boolean = false;

  constructor(private readonly m: Machine) {
    this.mark = m.mark;
    this.loopDepth = m.loopDepth;
  }

  arrive(result: Thing): void {
    const { m } = this;
    const cells = m.writtenSince(this.mark);
    for (const cell of cells.keys()) cells.set(cell, cell.content);
    this.arrivals.push({ place: m.b.placeholder(), cells, result });
    const { leavesLoop } = this;
    this.leavesLoop ||= m.loopDepth > this.loopDepth;
    m.onDiscard(() => {
      this.arrivals.pop();
      this.leavesLoop = leavesLoop;
    });
  }

  /** Gives each cell its content after the join, and returns the joint result. */
  resolve(): Thing {
    const { m, arrivals } = this;
    if (arrivals.length === 0) throw UNREACHABLE;
    m.undo(this.mark);
    const partial: [Cell, Incoming[]][] = [];
    for (const cell of new Set(arrivals.flatMap(({ cells }) => [...cells.keys()]))) {
      const incoming = arrivals
        .map(({ place, cells }): Incoming => [
          place,
          cells.has(cell) ? cells.get(cell) : cell.content,
        ])
        .filter(([, thing]) => thing !== UNBORN);
      if (incoming.length === arrivals.length) m.write(cell, this.merge(incoming));
      else partial.push([cell, incoming]);
    }
    const result = this.merge(arrivals.map(({ place, result }) => [place, result]));
    // An object that only some paths have made can only be reached through a choice.
    if (this.madeChoice)
      for (const [cell, incoming] of partial) m.write(cell, this.merge(incoming));
    return result;
  }

  private merge(incoming: readonly Incoming[]): Thing {
    const [, first] = incoming[0];
    const isShared = incoming.length === this.arrivals.length && !this.leavesLoop;
    if (isShared && incoming.every(([, thing]) => thing === first)) return first;
    const groups = new Map<unknown, Incoming[]>();
    for (const entry of incoming) {
      const key = isNumber(entry[1]) ? Number : isBoolean(entry[1]) ? Boolean : entry[1];
      if (key === UNKNOWN) return UNKNOWN;
      groups.set(key, [...(groups.get(key) ?? []), entry]);
    }
    const options = [...groups.values()].map((group) => this.carry(group));
    if (options.length === 1) return options[0];
    this.madeChoice ||= options.some((option) => option && !is(option, 'value'));
    const numbered = [...groups.values()].flatMap((group, k) =>
      group.map(([place]): Incoming<Value> => [place, this.m.b.int(k)]),
    );
    return { kind: 'choice', index: this.through(numbered), options };
  }

  /** Brings numbers, or truth values, or one other thing with the numbers that it holds. */
  private carry(group: readonly Incoming[]): Thing {
    const [, thing] = group[0];
    const same = <T>(part: T): Incoming<T>[] => group.map(([place]) => [place, part]);
    if (is(thing, 'value')) return this.through(group as Incoming<Value>[]);
    if (is(thing, 'view') && !(isConstant(thing.offset) && isConstant(thing.length))) {
      return {
        ...thing,
        offset: this.through(same(thing.offset)),
        length: this.through(same(thing.length)),
      };
    }
    if (!is(thing, 'choice')) return is(thing, 'sequence') ? UNKNOWN : thing;
    const options = thing.options.map((option) => this.carry(same(option)));
    return { kind: 'choice', index: this.through(same(thing.index)), options };
  }

  private through(incoming: readonly Incoming<Value>[]): Value {
    const { b } = this.m;
    const values = incoming.map(([, value]) => value);
    if (isConstant(values[0]) && values.every((value) => value === values[0])) return values[0];
    const type = values.every(({ type }) => type === values[0].type) ? values[0].type : 'real';
    // On a path that does not set it, a variable holds 0 or an earlier value.
    const unset = incoming.length < this.arrivals.length ? 0 : undefined;
    const low = values.reduce((least, value) => Math.min(least, value.low), unset ?? Infinity);
    const high = values.reduce((most, value) => Math.max(most, value.high), unset ?? -Infinity);
    const variable = b.variable(type, [low, high], true);
    for (const [place, value] of incoming) b.assignAt(place, variable, value);
    return b.read(variable);
  }
}

/** `condition ? first() : second()`. */
export function branch(
  m: Machine,
  condition: Value,
  first: () => Thing,
  second: () => Thing,
): Thing {
  if (isConstant(condition)) return condition.number ? first() : second();
  const join = new Join(m);
  const arm = (code: () => Thing) => (): void => {
    reaches(() => join.arrive(code()));
    m.undo(join.mark);
  };
  m.b.if(condition, arm(first), arm(second));
  return join.resolve();
}

/** Runs `code` if the condition holds. */
export function when(m: Machine, condition: Value, code: () => unknown): void {
  branch(
    m,
    condition,
    () => void code(),
    () => undefined,
  );
}

export type Exit = (result?: Thing) => never;

/** Code that may leave early through `exit`, as `break`, `continue` and `return` do. */
export function withExit(m: Machine, code: (exit: Exit) => Thing): Thing {
  const join = new Join(m);
  let only: [Thing] | undefined;
  m.b.block((label) => {
    const exit: Exit = (result) => {
      join.arrive(result);
      m.b.break(label);
      throw UNREACHABLE;
    };
    reaches(() => {
      const result = code(exit);
      if (join.arrivals.length === 0) only = [result];
      else join.arrive(result);
    });
  });
  return only ? only[0] : join.resolve();
}
