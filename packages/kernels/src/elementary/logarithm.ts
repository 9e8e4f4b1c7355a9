import type { Value } from '../ir.js';
import type { Operand } from '../values.js';
import { constants } from './constants.js';
import { exp } from './exponential.js';
import type { Precise, PreciseBuilder } from './precise.js';

/** x = 2^k (1 + f), with 1 + f between √½ and √2. Then ln(1 + f) = 2 atanh(f / (2 + f)). */
function reduce(b: PreciseBuilder, x: Operand): { k: Value; f: Value } {
  const subnormal = b.lt(x, 2 ** -1022);
  const normal = b.select(subnormal, b.mul(x, 2 ** 54), x);
  const mantissa = b.apply('mantissa', normal);
  const large = b.lt(Math.SQRT2, mantissa);
  const shift = b.add(b.select(subnormal, -54, 0), b.select(large, 1, 0));
  return {
    k: b.add(b.apply('exponent', normal), shift),
    f: b.sub(b.select(large, b.mul(mantissa, 0.5), mantissa), 1),
  };
}

/** `usual` for a positive finite x, and otherwise the logarithm's limit or NaN. */
function withLimits(b: PreciseBuilder, x: Value, usual: Value): Value {
  const limit = b.select(b.eq(x, 0), -Infinity, b.mul(x, b.select(b.lt(x, 0), NaN, 1)));
  return b.select(b.and(b.lt(0, x), b.lt(x, Infinity)), usual, limit);
}

export function log(b: PreciseBuilder, x: Value): Value {
  const [ln2, ln2Rest] = constants().ln2;
  const { k, f } = reduce(b, x);
  const s = b.div(f, b.add(f, 2));
  const z = b.mul(s, s);
  // Since 2s = f − s f, the exact f leads, and the rounding of s only touches a correction.
  const higher = b.mul(
    z,
    b.series(z, 10, (j) => 2 / (2 * j + 3)),
  );
  const correction = b.sub(b.mul(k, ln2Rest), b.mul(s, b.sub(f, higher)));
  const [sum, error] = b.orderedSum(b.mul(k, ln2), f);
  return withLimits(b, x, b.add(sum, b.add(error, correction)));
}

/** ln x + shift ln 2, to about 66 bits, for a positive finite x. */
function preciseLog(b: PreciseBuilder, [x, correction]: Precise, shift: Operand = 0): Value[] {
  const { ln2, twoThirds } = constants();
  const { k, f } = reduce(b, x);
  const s = b.over([f], b.orderedSum(2, f));
  const z = b.times(s, s);
  const higher = b.mul(
    z[0],
    b.series(z[0], 12, (j) => 2 / (2 * j + 5)),
  );
  const cubic = b.times(b.times(z, s), b.plus(twoThirds, [higher]));
  const reduced = b.plus([b.mul(s[0], 2), b.mul(s[1], 2)], cubic);
  const whole = b.plus(
    ln2.map((piece) => b.mul(b.add(k, shift), piece)),
    reduced,
  );
  return correction === undefined ? whole : b.plus(whole, [b.div(correction, x)]);
}

/** The logarithm times a constant. It is exact wherever the true result is a whole number. */
export function scaledLog(b: PreciseBuilder, x: Value, factor: Precise): Value {
  return withLimits(b, x, b.rounded(b.times(preciseLog(b, [x]), factor)));
}

export function log1p(b: PreciseBuilder, x: Value): Value {
  const sum = b.exactSum(1, x);
  return b.select(b.lt(b.abs(x), 2 ** -54), x, withLimits(b, sum[0], preciseLog(b, sum)[0]));
}

/** ln(x + √(x² + offset)), where the root equals x once x is large. */
function areaFunction(b: PreciseBuilder, x: Value, offset: number): Value {
  const large = b.lt(2 ** 30, x);
  const sum = b.plus([x], b.root(b.plus(b.exactProduct(x, x), [offset])));
  return withLimits(b, x, preciseLog(b, b.either(large, [x], sum), b.select(large, 1, 0))[0]);
}

export function asinh(b: PreciseBuilder, x: Value): Value {
  return b.odd(x, areaFunction(b, b.abs(x), 1));
}

export function acosh(b: PreciseBuilder, x: Value): Value {
  return b.select(b.lt(x, 1), NaN, areaFunction(b, x, -1));
}

export function atanh(b: PreciseBuilder, x: Value): Value {
  const size = b.abs(x);
  const ratio = b.over(b.exactSum(1, size), b.exactSum(1, b.neg(size)));
  return b.odd(x, withLimits(b, ratio[0], b.mul(preciseLog(b, ratio)[0], 0.5)));
}

export function pow(b: PreciseBuilder, x: Value, y: Value): Value {
  const size = b.abs(x);
  const usual = exp(b, b.times(preciseLog(b, [size]), [y]));
  const isOrdinary = b.and(b.and(b.lt(0, x), b.lt(x, Infinity)), b.lt(b.abs(y), 2 ** 900));
  return b.unless(b.not(isOrdinary), [usual], () => {
    const isWhole = (z: Value): Value => b.eq(b.apply('floor', z), z);
    const isFinite = b.and(b.lt(0, size), b.lt(size, Infinity));
    // Here the power is 0, 1 or ∞. For 1 to an infinite power, JavaScript gives NaN.
    const trend = b.mul(b.sub(size, 1), y);
    const level = b.add(trend, 1);
    const limit = b.select(b.lt(0, trend), Infinity, b.select(b.lt(trend, 0), 0, level));
    const magnitude = b.select(b.and(isFinite, b.lt(b.abs(y), 2 ** 900)), usual, limit);
    const isOdd = b.and(isWhole(y), b.not(isWhole(b.mul(y, 0.5))));
    const signed = b.select(isOdd, b.apply('copySign', magnitude, x), magnitude);
    const isComplex = b.and(b.and(isFinite, b.lt(x, 0)), b.not(isWhole(y)));
    return [b.select(b.eq(y, 0), 1, b.select(isComplex, NaN, signed))];
  })[0];
}

export function cbrt(b: PreciseBuilder, x: Value): Value {
  const size = b.abs(x);
  const third = b.apply('trunc', b.div(b.apply('exponent', size), 6));
  const scale = b.apply('powerOfTwo', b.neg(third));
  const reduced = b.mul(size, b.mul(scale, b.mul(scale, scale)));
  const guess = exp(b, [b.mul(log(b, reduced), 1 / 3)]);
  // One Newton step, with an exact residual.
  const square = b.exactProduct(guess, guess);
  const residual = b.plus(b.times(square, [guess]), [b.neg(reduced)])[0];
  const root = b.div(b.sub(guess, b.div(residual, b.mul(square[0], 3))), scale);
  return b.select(b.and(b.lt(0, size), b.lt(size, Infinity)), b.apply('copySign', root, x), x);
}
