import type { Value } from '../ir.js';
import type { Operand } from '../values.js';
import { constants, factorial } from './constants.js';
import type { Precise, PreciseBuilder } from './precise.js';

/** e^x = 2^k (1 + head + tail), with x reduced to within ln 2 / 2 of zero. */
function reduce(
  b: PreciseBuilder,
  [x, correction]: Precise,
): { k: Value; head: Value; tail: Value } {
  const [ln2, ln2Rest] = constants().ln2;
  const k = b.apply('nearest', b.mul(x, Math.LOG2E));
  const head = b.sub(x, b.mul(k, ln2));
  let rest = b.mul(k, -ln2Rest);
  if (correction !== undefined) rest = b.add(rest, correction);
  const r = b.add(head, rest);
  const higher = b.mul(
    b.mul(r, r),
    b.series(r, 12, (j) => 1 / factorial(j + 2)),
  );
  return { k, head, tail: b.add(rest, higher) };
}

/** 2^shift e^x. */
export function exp(b: PreciseBuilder, x: Precise, shift: number = 0): Value {
  const { k, head, tail } = reduce(b, x);
  const [sum, error] = b.orderedSum(1, head);
  const scaled = b.add(sum, b.add(error, tail));
  const power = shift === 0 ? k : b.add(k, shift);
  const usual = b.mul(scaled, b.apply('powerOfTwo', power));
  return b.unless(b.lt(700, b.abs(x[0])), [usual], () => {
    // In two steps, since 2^k itself may be out of range.
    const half = b.apply('floor', b.mul(power, 0.5));
    const factors = [half, b.sub(power, half)].map((n) => b.apply('powerOfTwo', n));
    const result = b.mul(b.mul(scaled, factors[0]), factors[1]);
    return [b.select(b.lt(800, x[0]), Infinity, b.select(b.lt(x[0], -800), 0, result))];
  })[0];
}

/** e^x − 1, for |x| up to 50. */
function smallExpm1(b: PreciseBuilder, x: Operand): [Value, Value] {
  const { k, head, tail } = reduce(b, [x]);
  const scale = b.apply('powerOfTwo', k);
  return b.plus(b.exactSum(scale, -1), [b.mul(scale, head), b.mul(scale, tail)]);
}

export function expm1(b: PreciseBuilder, x: Value): Value {
  const usual = b.select(b.eq(x, 0), x, smallExpm1(b, x)[0]);
  return b.unless(b.lt(40, b.abs(x)), [usual], () => [b.sub(exp(b, [x]), 1)])[0];
}

/** Beyond this, e^−x is lost beside e^x. */
const ONE_SIDED: number = 20;

export function sinh(b: PreciseBuilder, x: Value): Value {
  const size = b.abs(x);
  const growth = smallExpm1(b, size);
  const usual = b.mul(b.plus(growth, b.over(growth, b.plus(growth, [1])))[0], 0.5);
  return b.odd(x, b.unless(b.lt(ONE_SIDED, size), [usual], () => [exp(b, [size], -1)])[0]);
}

export function cosh(b: PreciseBuilder, x: Value): Value {
  const half = exp(b, [b.abs(x)], -1);
  return b.add(half, b.div(0.25, half));
}

export function tanh(b: PreciseBuilder, x: Value): Value {
  const size = b.abs(x);
  const growth = smallExpm1(b, b.add(size, size));
  const usual = b.rounded(b.over(growth, b.plus(growth, [2])));
  return b.odd(x, b.select(b.lt(ONE_SIDED, size), 1, usual));
}
