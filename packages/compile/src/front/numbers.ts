/*
 * JavaScript has only doubles. A value is kept as an integer where its bounds prove that this
 * changes nothing: that it fits in 32 bits, and is not −0.
 */
import {
  type Affine,
  affine,
  type Comparison,
  difference,
  fits,
  type IntegerOperation,
  isConstant,
  meaningOf,
  productRange,
  rangeOf,
  type Value,
} from '@gnomon-ode/kernels/internal';
import type { Machine } from './machine.js';

export function isSmallInteger(x: number): boolean {
  return Object.is(x | 0, x);
}

export function literal(m: Machine, x: number): Value {
  return m.b.constant(x, isSmallInteger(x) ? 'int' : 'real');
}

/** A whole constant as an integer. */
export function tidy(m: Machine, x: Value): Value {
  return isConstant(x) && x.type === 'real' ? literal(m, x.number) : x;
}

/** The integer that equals x, if there is known to be one. It is 0 for −0. */
export function asInt(m: Machine, x: Value): Value | undefined {
  if (x.type === 'int') return x;
  return isConstant(x) && (x.number | 0) === x.number ? m.b.int(x.number) : m.twins.get(x);
}

function withTwin(m: Machine, real: Value, twin: Value): Value {
  m.twins.set(real, twin);
  return real;
}

/** Notes the turns of a loop at which `outcome` changes, near where the form is 0. */
function suggestCuts(
  m: Machine,
  { terms, constant }: Affine,
  outcome: (x: number) => unknown,
): void {
  if (terms.size !== 1) return;
  const [[counter, weight]] = terms;
  const root = Math.floor(-constant / weight);
  for (const turn of [root, root + 1]) {
    const changes = outcome(weight * turn + constant) !== outcome(weight * (turn - 1) + constant);
    if (changes && turn > 0 && turn <= counter.high) m.cuts.get(counter)?.add(turn);
  }
}

export function compare(m: Machine, op: Comparison, x: Value, y: Value): Value {
  const [i, j] = [asInt(m, x), asInt(m, y)];
  if (!i || !j) {
    // An integer against a fraction, as in i < n / 2.
    const [whole, other] = i ? [i, y] : [j, x];
    if (!whole || !isConstant(other) || !(Math.abs(other.number) < 2 ** 30))
      return m.b.compare(op, x, y);
    if (op === 'eq' || op === 'ne') return m.b.bool(op === 'ne');
    const floor = m.b.int(Math.floor(other.number));
    return i ? compare(m, 'le', whole, floor) : compare(m, 'lt', floor, whole);
  }
  suggestCuts(m, difference(i, j), (gap) => meaningOf(op)?.(gap, 0));
  return m.b.compare(op, i, j);
}

export function extreme(m: Machine, op: 'min' | 'max', x: Value, y: Value): Value {
  if (x.type !== 'int' || y.type !== 'int') return tidy(m, m.b.apply(op, x, y));
  const gap = difference(x, y);
  const [low, high] = rangeOf(gap);
  if (low < 0 && high > 0) suggestCuts(m, gap, (value) => value < 0);
  return m.b.integer(`i${op}`, x, y);
}

function sum(m: Machine, x: Value, y: Value, sign: number): Value {
  const real = (): Value => m.b.apply(sign > 0 ? 'add' : 'sub', x, y);
  const [i, j] = [asInt(m, x), asInt(m, y)];
  const form =
    i &&
    j &&
    affine([
      [1, i],
      [sign, j],
    ]);
  if (!form || !fits(rangeOf(form))) return real();
  const mayBeMinusZero = x !== i && (sign < 0 ? y.low <= 0 && y.high >= 0 : y !== j);
  return mayBeMinusZero ? withTwin(m, real(), m.b.sum(form)) : m.b.sum(form);
}

function product(m: Machine, x: Value, y: Value): Value {
  const { b } = m;
  const [i, j] = [asInt(m, x), asInt(m, y)];
  if (!i || !j || !fits(productRange(i, j))) return b.mul(x, y);
  const [factor, other] = isConstant(i) ? [i, j] : [j, i];
  const whole = isConstant(factor)
    ? b.sum(affine([[factor.number, other]]))
    : b.integer('imul', i, j);
  const zeroTimesNegative = (u: Value, v: Value): boolean => u.low <= 0 && u.high >= 0 && v.low < 0;
  const mayBeMinusZero = x !== i || y !== j || zeroTimesNegative(i, j) || zeroTimesNegative(j, i);
  return mayBeMinusZero ? withTwin(m, b.mul(x, y), whole) : whole;
}

/** ⌊a / d⌋ for a ≥ 0 and d > 0, as a sum where it is one. */
export function quotient(m: Machine, a: Value, d: Value): Value {
  const { b } = m;
  if (!isConstant(d)) return b.integer('quotient', a, d);
  const rest = affine([[1, a]]);
  const whole: Affine = { terms: new Map(), constant: 0 };
  for (const [value, weight] of rest.terms) {
    if (weight % d.number !== 0) continue;
    whole.terms.set(value, weight / d.number);
    rest.terms.delete(value);
  }
  const [low, high] = rangeOf(rest).map((x) => Math.floor(x / d.number));
  if (low === high) return b.sum({ ...whole, constant: low });
  // A periodic index, which wraps around at an end of its loop.
  for (let k = low + 1; k <= high && high - low <= 2; k++) {
    suggestCuts(m, { ...rest, constant: rest.constant - k * d.number }, (x) => x < 0);
  }
  return b.integer('quotient', a, d);
}

function division(m: Machine, x: Value, y: Value): Value {
  const real = m.b.div(x, y);
  if (x.type !== 'int' || y.type !== 'int' || y.low <= 0) return real;
  const { terms, constant } = affine([[1, x]]);
  if (x.low < 0) return real;
  const exact = isConstant(y) && [constant, ...terms.values()].every((k) => k % y.number === 0);
  if (exact) return quotient(m, x, y);
  m.ratios.set(real, [x, y]);
  return real;
}

function remainder(m: Machine, x: Value, y: Value): Value {
  const { b } = m;
  const [i, j] = [asInt(m, x), asInt(m, y)];
  if (!i || !j || j.low <= 0 || i.low === -(2 ** 31)) return b.apply('rem', x, y);
  if (i.low > -j.low && i.high < j.low) return x;
  const natural = (a: Value): Value => {
    const whole = quotient(m, a, j);
    return whole.op === 'quotient' ? b.integer('remainder', a, j) : b.offset(a, whole, -j.number);
  };
  if (x === i && i.low >= 0) return natural(i);
  const parts = [i, b.offset(b.int(0), i, -1)].map((a) => natural(extreme(m, 'max', a, b.int(0))));
  const twin = b.offset(parts[0], parts[1], -1);
  return withTwin(m, b.apply('copySign', twin, x), twin);
}

/** What `x | 0` gives. */
export function toInt32(m: Machine, x: Value): Value {
  const { b } = m;
  const whole = asInt(m, x) ?? asInt(m, rounded(m, 'trunc', x));
  if (whole) return whole;
  if (isConstant(x)) return b.int(x.number);
  const cut = b.apply('trunc', x);
  const wrapped = b.sub(cut, b.mul(b.apply('floor', b.mul(cut, 2 ** -32)), 2 ** 32));
  return b.toInt(b.select(b.lt(wrapped, 2 ** 31), wrapped, b.sub(wrapped, 2 ** 32)));
}

export function rounded(m: Machine, op: 'floor' | 'ceil' | 'trunc', x: Value): Value {
  if (asInt(m, x)) return x;
  const ratio = op === 'ceil' ? undefined : m.ratios.get(x);
  return ratio ? quotient(m, ...ratio) : tidy(m, m.b.apply(op, x));
}

const BITWISE: Readonly<Record<string, IntegerOperation>> = {
  '&': 'bitAnd',
  '|': 'bitOr',
  '^': 'bitXor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '>>>': 'shiftUnsigned',
};

function bitwise(m: Machine, op: IntegerOperation, x: Value, y: Value): Value {
  const { b } = m;
  const [i, j] = [toInt32(m, x), toInt32(m, y)];
  if (op === 'shiftLeft' && isConstant(j)) {
    const form = affine([[2 ** (j.number & 31), i]]);
    if (fits(rangeOf(form))) return b.sum(form);
  }
  const bits = b.integer(op, i, j);
  if (op !== 'shiftUnsigned' || bits.low >= 0) return bits;
  return b.add(bits, b.select(b.lt(bits, b.int(0)), 2 ** 32, 0));
}

/** A binary operator of JavaScript that gives a number. */
export function arithmetic(m: Machine, operator: string, x: Value, y: Value): Value {
  if (operator in BITWISE) return tidy(m, bitwise(m, BITWISE[operator], x, y));
  const op =
    ({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'rem' } as const)[operator] ?? 'pow';
  if (op === 'pow' || (isConstant(x) && isConstant(y))) return tidy(m, m.b.apply(op, x, y));
  if (op === 'add' || op === 'sub') return sum(m, x, y, op === 'add' ? 1 : -1);
  return { mul: product, div: division, rem: remainder }[op](m, x, y);
}
