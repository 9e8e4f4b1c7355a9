import { affine, type ArrayRef, fits, isConstant, type Value } from '@gnomon-ode/kernels/internal';
import { branch } from './joins.js';
import type { Machine } from './machine.js';
import { compare, isSmallInteger, literal } from './numbers.js';
import { type Choice, is, isBoolean, isNumber, type Thing, type View } from './things.js';

/** Up to this many numbers are chosen from by tests, and more through memory. */
const MOST_SELECTED: number = 8;
/** The most copies of a piece of code, one for each thing that it may act on. */
const MOST_DISPATCHED: number = 64;

export function constantArray(numbers: ArrayLike<number>): ArrayRef {
  const contents = Float64Array.from(numbers);
  const type = contents.every(isSmallInteger) ? 'int' : 'real';
  return { type, length: contents.length, writable: false, contents };
}

/** numbers[index], by arithmetic if they are evenly spaced integers. */
function lookUp(m: Machine, index: Value, numbers: readonly number[]): Value {
  const step = numbers[1] - numbers[0];
  if (
    numbers.every((x, k) => isSmallInteger(x) && x === numbers[0] + k * step) &&
    fits([step, step])
  ) {
    return m.b.sum(affine([[step, index]], numbers[0]));
  }
  const key = numbers.map((x) => (Object.is(x, -0) ? '-0' : x)).join();
  if (!m.tables.has(key)) m.tables.set(key, constantArray(numbers));
  return m.b.load(m.tables.get(key) as ArrayRef, index);
}

function chooseNumber(m: Machine, index: Value, options: readonly Value[]): Value {
  const { b } = m;
  const [first] = options;
  if (options.every((option) => option === first)) return first;
  if (options.every(isConstant))
    return lookUp(
      m,
      index,
      options.map(({ number }) => number),
    );
  const { array } = first;
  if (
    array &&
    !array.writable &&
    options.every((x) => x.array === array && isConstant(x.args[0]))
  ) {
    return b.load(
      array,
      chooseNumber(
        m,
        index,
        options.map(({ args }) => args[0]),
      ),
    );
  }
  if (options.length <= MOST_SELECTED) {
    return options.reduce((other, option, k) =>
      b.select(compare(m, 'eq', index, b.int(k)), option, other),
    );
  }
  const spilled: ArrayRef = { type: 'real', length: options.length, writable: true };
  options.forEach((option, k) => b.store(spilled, k, option));
  return b.load(spilled, index);
}

const joined: WeakMap<ArrayRef, { parts: readonly ArrayRef[]; whole: ArrayRef }> = new WeakMap();

/** The rows of a table of constants, one after another. */
function joinTables(parts: readonly ArrayRef[]): ArrayRef {
  const known = joined.get(parts[0]);
  if (known?.parts.length === parts.length && known.parts.every((part, k) => part === parts[k])) {
    return known.whole;
  }
  const whole = constantArray(parts.flatMap(({ contents = [] }) => Array.from(contents)));
  joined.set(parts[0], { parts, whole });
  return whole;
}

/** One view, if the options lie in one array or are all constant. */
function chooseView(m: Machine, index: Value, views: readonly View[]): View | undefined {
  const { type } = views[0];
  if (views.some((view) => view.size || view.type !== type)) return undefined;
  let { array } = views[0];
  let offsets = views.map(({ offset }) => offset);
  if (views.some((view) => view.array !== array)) {
    if (!views.every((view) => view.array.contents && !view.array.writable)) return undefined;
    array = joinTables(views.map((view) => view.array));
    let end = 0;
    offsets = views.map((view) =>
      m.b.offset(view.offset, (end += view.array.length) - view.array.length),
    );
  }
  const offset = chooseNumber(m, index, offsets);
  const length = chooseNumber(
    m,
    index,
    views.map((view) => view.length),
  );
  if (offset.type !== 'int' || length.type !== 'int') return undefined;
  return {
    kind: 'view',
    array,
    offset,
    length,
    type,
    sources: views.flatMap((view) => view.sources ?? []),
  };
}

/** options[index], for an index that is known to be in range. */
export function choose(m: Machine, index: Value, options: readonly Thing[]): Thing {
  if (isConstant(index)) return options[index.number];
  if (options.every((option) => option === options[0])) return options[0];
  if (options.every(isNumber)) return chooseNumber(m, index, options);
  if (options.every(isBoolean)) {
    return m.b.eq(
      chooseNumber(
        m,
        index,
        options.map((x) => m.b.toInt(x)),
      ),
      literal(m, 1),
    );
  }
  const view = options.every((option) => is(option, 'view')) && chooseView(m, index, options);
  return view || { kind: 'choice', index, options };
}

/** Applies to each option a function that has no effects and cannot fail. */
export function mapChoice(
  m: Machine,
  { index, options }: Choice,
  f: (option: Thing) => Thing,
): Thing {
  return choose(
    m,
    index,
    options.map((option) => f(option)),
  );
}

/** Runs `code` on the chosen option alone. */
export function dispatch(m: Machine, choice: Choice, code: (option: Thing) => Thing): Thing {
  const numbering = new Map([...new Set(choice.options)].map((option, k) => [option, m.b.int(k)]));
  if (numbering.size > MOST_DISPATCHED) {
    m.refuse(
      `it may act on any of ${numbering.size} objects. Keep their numbers in one array.`,
      true,
    );
  }
  const index = mapChoice(m, choice, (option) => numbering.get(option)) as Value;
  const { node } = m;
  const from = ([[option, number], ...rest]: [Thing, Value][]): Thing => {
    m.node = node;
    if (rest.length === 0) return code(option);
    return branch(
      m,
      m.b.eq(index, number),
      () => code(option),
      () => from(rest),
    );
  };
  return from([...numbering]);
}
