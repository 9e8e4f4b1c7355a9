import {
  affine,
  difference,
  fits,
  isConstant,
  rangeOf,
  type Value,
  type Variable,
} from '@gnomon-ode/kernels/internal';
import { type Machine, reaches, UNREACHABLE } from './machine.js';
import { equals, toNumberOrNaN } from './operators.js';
import { Refusal } from './source.js';
import { type Cell, isBoolean, isNumber, isOptionalNumber, type Thing, UNKNOWN } from './things.js';

/**
 * How a cell passes from one turn of a loop to the next. A number is the step of an integer that
 * rises evenly; `optional` is a number or undefined.
 */
type Carriage = number | 'real' | 'bool' | 'optional' | 'unknown';

/** The narrowest carriage that holds for a cell which one turn takes from `start` to `end`. */
function carriageFor(start: Thing, end: Thing, maySteps: boolean): Carriage {
  if (isNumber(start) && isNumber(end)) {
    const gap = maySteps && start.type === 'int' && end.type === 'int' && difference(end, start);
    return gap && gap.terms.size === 0 ? gap.constant : 'real';
  }
  if (isBoolean(start) && isBoolean(end)) return 'bool';
  return isOptionalNumber(start) && isOptionalNumber(end) ? 'optional' : 'unknown';
}

/** Writes a loop again and again, until it knows every cell that its turns hand on. */
class LoopWriter {
  private readonly plan: Map<Cell, Carriage> = new Map();
  private readonly variables: Map<Cell, Variable[]> = new Map();
  private readonly firstInnerCell: number;
  private settled: boolean = true;

  /** @param count Absent for a loop that only a jump ends. */
  constructor(
    private readonly m: Machine,
    private readonly count: Value | undefined,
  ) {
    this.firstInnerCell = m.cellCount;
  }

  /** Returns false, having written nothing, as soon as `accepts` does. */
  write(turn: (counter: Value) => void, accepts: () => boolean = () => true): boolean {
    let wanted = true;
    while (wanted) {
      if (this.m.tentatively(() => this.pass(turn) && (wanted = accepts()))) return true;
      wanted &&= accepts();
    }
    return false;
  }

  private pass(turn: (counter: Value) => void): boolean {
    const { m, count } = this;
    const { b, mark } = m;
    const initial = new Map([...this.plan.keys()].map((cell) => [cell, cell.content]));
    const enter = (turns: Value): void =>
      initial.forEach((content, cell) => m.write(cell, this.after(cell, content, turns)));
    this.settled = true;
    for (const cell of this.plan.keys()) this.save(cell);
    const body = (counter: Value): void => {
      enter(counter);
      const head = m.mark;
      m.loopDepth++;
      if (reaches(() => turn(counter))) this.closeTurn(m.writtenSince(head));
      m.loopDepth--;
    };
    if (count) b.for(count, body);
    else b.loop(() => body(b.int(0)));
    m.undo(mark);
    if (count) enter(b.integer('imax', count, b.int(0)));
    if (this.settled && m.guessed && m.loopDepth === 0) {
      m.refuse(
        'it sets entries beyond the end of an array. Make it with new Float64Array(n).',
        true,
      );
    }
    return this.settled;
  }

  private closeTurn(written: Map<Cell, Thing>): void {
    const { plan, count } = this;
    for (const [cell, known] of plan)
      if (typeof known === 'number' && !written.has(cell)) this.replan(cell, 'real');
    for (const [cell, start] of written) {
      const known = plan.get(cell);
      if (cell.born >= this.firstInnerCell || (known === undefined && cell.content === start))
        continue;
      const found = carriageFor(
        start,
        cell.content,
        count !== undefined && typeof known !== 'string',
      );
      if (found === known) continue;
      const isSecondStep = typeof found === 'number' && known !== undefined;
      this.replan(cell, isSecondStep ? 'real' : found);
    }
    if (this.settled) for (const cell of plan.keys()) this.save(cell);
  }

  private replan(cell: Cell, carriage: Carriage): void {
    this.plan.set(cell, carriage);
    this.variables.delete(cell);
    this.settled = false;
  }

  private save(cell: Cell): void {
    const { m } = this;
    const carriage = this.plan.get(cell);
    if (typeof carriage === 'number' || carriage === 'unknown') return;
    const { content } = cell;
    const values = carriage === 'bool' ? [content as Value] : [m.b.real(toNumberOrNaN(m, content))];
    if (carriage === 'optional') values.push(equals(m, content, undefined));
    const variables = this.variables.get(cell) ?? values.map(({ type }) => m.b.variable(type));
    this.variables.set(cell, variables);
    values.forEach((value, k) => m.b.assign(variables[k], value));
  }

  /** What a cell holds after some turns. */
  private after(cell: Cell, initial: Thing, turns: Value): Thing {
    const { b } = this.m;
    const carriage = this.plan.get(cell);
    if (typeof carriage === 'number') {
      const form = affine([
        [1, initial as Value],
        [carriage, turns],
      ]);
      if (!fits(rangeOf(form))) this.replan(cell, 'real');
      return b.sum(form);
    }
    const variables = this.variables.get(cell);
    if (variables === undefined) return UNKNOWN;
    const [value, missing] = variables.map((variable) => b.read(variable));
    return missing
      ? { kind: 'choice', index: b.toInt(missing), options: [value, undefined] }
      : value;
  }
}

/** The turns that are written out unasked: always, inside another loop, and over a list or in a small system. */
const UNROLLED = { always: 4, inner: 12, list: 64 } as const;
/** The values that those may add up to. */
const UNROLLING_BUDGET: number = 4000;
/** The turns that are written out where nothing else compiles. */
export const MOST_UNROLLED: number = 20_000;
/** A loop is cut at the turns where its tests change, if they are few and its body is not too long. */
const MOST_CUTS: number = 6;
const LONGEST_CUT_BODY: number = 30_000;

/** Runs `compact`, or if that needs constants which it does not have, `unrolled`. */
function unrollingIfNeeded(m: Machine, compact: () => void, unrolled: () => boolean): void {
  try {
    m.tentatively(() => (compact(), true));
  } catch (error) {
    if (!(error instanceof Refusal && error.needsConstant) || !m.tentatively(unrolled)) throw error;
  }
}

function unrolls(
  m: Machine,
  from: number,
  to: number,
  turn: (index: Value) => void,
  budget: number,
): boolean {
  const start = m.b.count;
  for (let k = from; k < to; k++) {
    turn(m.b.int(k));
    if (k + 1 < to && ((m.b.count - start) * (to - from)) / (k + 1 - from) > budget) return false;
  }
  return true;
}

function repeatRange(
  m: Machine,
  from: number,
  to: number,
  turn: (index: Value) => void,
  limit: number,
  mayCut: boolean,
): void {
  const count = to - from;
  if (count <= limit && m.tentatively(() => unrolls(m, from, to, turn, UNROLLING_BUDGET))) return;
  const cuts = new Set<number>();
  let size = 0;
  const noting = (counter: Value): void => {
    const start = m.b.count;
    m.cuts.set(counter, cuts);
    turn(m.b.offset(counter, from));
    size = m.b.count - start;
  };
  const isWhole = (): boolean =>
    !mayCut || cuts.size === 0 || cuts.size > MOST_CUTS || size > LONGEST_CUT_BODY;
  if (new LoopWriter(m, m.b.int(count)).write(noting, isWhole)) return;
  const ends = [0, ...[...cuts].sort((a, b) => a - b), count].map((k) => from + k);
  for (let k = 1; k < ends.length; k++) repeatRange(m, ends[k - 1], ends[k], turn, 2, false);
}

/** Runs `turn` for each index below `count`: written out, or as loops with their ends peeled off. */
export function repeat(
  m: Machine,
  count: Value,
  turn: (index: Value) => void,
  overList: boolean = false,
): void {
  if (count.high <= 0) return;
  if (!isConstant(count)) return void new LoopWriter(m, count).write(turn);
  const limit = UNROLLED[overList || m.isSmall ? 'list' : m.loopDepth > 0 ? 'inner' : 'always'];
  unrollingIfNeeded(
    m,
    () => repeatRange(m, 0, count.number, turn, limit, true),
    () => count.number <= MOST_UNROLLED && unrolls(m, 0, count.number, turn, Infinity),
  );
}

/**
 * Runs `turn` until it jumps out. It returns whether its own test was a constant: only while that
 * is so can the loop be written out.
 */
export function repeatForever(m: Machine, turn: () => boolean): never {
  const unrolled = (limit: number, budget: number) => (): boolean => {
    const end = m.b.count + budget;
    for (let k = 0; k < limit && m.b.count < end && turn(); k++);
    return false;
  };
  m.tentatively(unrolled(UNROLLED[m.isSmall ? 'list' : 'always'], UNROLLING_BUDGET));
  const compact = (): never => {
    new LoopWriter(m, undefined).write(turn);
    throw UNREACHABLE;
  };
  unrollingIfNeeded(m, compact, unrolled(MOST_UNROLLED, 100 * UNROLLING_BUDGET));
  throw UNREACHABLE;
}
