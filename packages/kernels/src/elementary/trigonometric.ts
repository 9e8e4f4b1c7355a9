import type { Value } from '../ir.js';
import { constants, factorial } from './constants.js';
import type { Precise, PreciseBuilder } from './precise.js';

/** Up to here, the quotient by π/2 has exact products with the pieces of π/2 (Cody and Waite). */
const MODERATE: number = 1e6;
/** These digits of 2/π leave an error of 2⁻¹³⁷; no double is within 2⁻⁶² of a multiple of π/2. */
const DIGITS_USED: number = 9;

/** The same as `reduce` for any x. Digits that only add whole turns are skipped (Payne and Hanek). */
function reduceLarge(b: PreciseBuilder, x: Value): Value[] {
  const { twoOverPi, halfPi } = constants();
  const exponent = b.apply('exponent', b.abs(x));
  const first = b.apply('max', b.apply('floor', b.div(b.sub(exponent, 54), 24)), 0);
  const [place, scaled, quarters, high, low] = Array.from({ length: 5 }, () => b.variable(x.type));
  b.assign(place, first);
  b.assign(scaled, b.mul(x, b.apply('powerOfTwo', b.mul(b.add(first, 1), -24))));
  for (const sum of [quarters, high, low]) b.assign(sum, 0);
  b.for(DIGITS_USED, () => {
    const digit = twoOverPi.reduce(
      (other, value, k) => b.select(b.eq(b.read(place), k), value, other),
      b.constant(0),
    );
    for (const half of b.halves(b.read(scaled))) {
      const product = b.mul(half, digit);
      const term = b.sub(product, b.mul(b.apply('nearest', b.mul(product, 0.25)), 4));
      const [sum, error] = b.exactSum(b.read(high), term);
      const whole = b.apply('nearest', sum);
      const rest = b.exactSum(b.sub(sum, whole), b.add(error, b.read(low)));
      b.assign(quarters, b.add(b.read(quarters), whole));
      b.assign(high, rest[0]);
      b.assign(low, rest[1]);
    }
    b.assign(place, b.add(b.read(place), 1));
    b.assign(scaled, b.mul(b.read(scaled), 2 ** -24));
  });
  return [b.read(quarters), ...b.times([b.read(high), b.read(low)], halfPi)];
}

/** x = k π/2 + r + rest, as [k, r, rest]. Only k modulo 4 is right. */
function reduce(b: PreciseBuilder, x: Value): Value[] {
  const k = b.apply('nearest', b.mul(x, 2 / Math.PI));
  const [p1, p2, p3, p4] = constants().halfPiPieces.map((piece) => b.mul(k, -piece));
  const second = b.exactSum(b.add(x, p1), p2);
  const third = b.exactSum(second[0], p3);
  const rest = b.add(b.add(second[1], third[1]), p4);
  return b.unless(b.lt(MODERATE, b.abs(x)), [k, third[0], rest], () => reduceLarge(b, x));
}

function sineAndCosine(b: PreciseBuilder, r: Value, rest: Value): [Precise, Precise] {
  const z = b.mul(r, r);
  const half = b.mul(z, 0.5);
  const [one, error] = b.orderedSum(1, b.neg(half));
  const odd = b.series(z, 8, (j) => (-1) ** (j + 1) / factorial(2 * j + 3));
  const even = b.series(z, 7, (j) => (-1) ** j / factorial(2 * j + 4));
  return [
    [r, b.add(b.mul(b.mul(r, z), odd), b.mul(rest, one))],
    [one, b.add(error, b.sub(b.mul(b.mul(z, z), even), b.mul(r, rest)))],
  ];
}

function isOdd(b: PreciseBuilder, k: Value): Value {
  const half = b.mul(k, 0.5);
  return b.lt(b.apply('floor', half), half);
}

/** sin(x + shift π/2). */
export function sine(b: PreciseBuilder, x: Value, shift: number): Value {
  const [quarters, r, rest] = reduce(b, x);
  const k = b.add(quarters, shift);
  const [sin, cos] = sineAndCosine(b, r, rest);
  const size = b.select(isOdd(b, k), b.rounded(cos), b.rounded(sin));
  const result = b.select(isOdd(b, b.apply('floor', b.mul(k, 0.5))), b.neg(size), size);
  return shift === 0 ? b.select(b.eq(x, 0), x, result) : result;
}

export function tan(b: PreciseBuilder, x: Value): Value {
  const [k, r, rest] = reduce(b, x);
  const [sin, cos] = sineAndCosine(b, r, rest).map(([a, c]) => b.orderedSum(a, c));
  const odd = isOdd(b, k);
  const ratio = b.over(b.either(odd, b.negated(cos), sin), b.either(odd, sin, cos));
  return b.select(b.lt(b.abs(x), 2 ** -28), x, b.rounded(ratio));
}

/** The angle of a point of moderate size in the first quadrant, or of its mirror image. */
function angle(b: PreciseBuilder, y: Precise, x: Precise, mirrored: Value): Value {
  const { halfPi } = constants();
  // The point is turned back by 0, π/4 or π/2, to within π/8 of the axis.
  const flat = b.lt(y[0], b.mul(x[0], Math.SQRT2 - 1));
  const steep = b.lt(x[0], b.mul(y[0], Math.SQRT2 - 1));
  const rise = b.either(flat, y, b.either(steep, b.negated(x), b.plus(y, b.negated(x))));
  const run = b.either(flat, x, b.either(steep, y, b.plus(y, x)));
  const [t, rest] = b.over(rise, run);
  const z = b.mul(t, t);
  const higher = b.mul(
    b.mul(t, z),
    b.series(z, 21, (j) => (-1) ** (j + 1) / (2 * j + 3)),
  );
  const turned = [t, b.add(higher, b.mul(rest, b.sub(1, z)))];
  const share = b.select(flat, 0, b.select(steep, 1, 0.5));
  const direct = b.plus(
    halfPi.map((piece) => b.mul(share, piece)),
    turned,
  );
  const mirror = b.plus(
    halfPi.map((piece) => 2 * piece),
    b.negated(direct),
  );
  return b.select(mirrored, mirror[0], direct[0]);
}

export function atan2(b: PreciseBuilder, y: Value, x: Value): Value {
  const [height, width] = [b.abs(y), b.abs(x)];
  const larger = b.apply('max', height, width);
  const scale = b.select(
    b.lt(1e100, larger),
    2 ** -700,
    b.select(b.lt(larger, 1e-100), 2 ** 700, 1),
  );
  // An infinite side counts as 1, and the other then as 0.
  const side = (size: Value): Value =>
    b.select(b.eq(size, Infinity), 1, b.mul(size, b.select(b.eq(larger, Infinity), 0, scale)));
  const mirrored = b.lt(b.apply('copySign', 1, x), 0);
  const usual = angle(b, [side(height)], [b.select(b.eq(larger, 0), 1, side(width))], mirrored);
  const slope = b.div(height, x);
  const isTiny = b.and(b.lt(slope, 2 ** -60), b.not(mirrored));
  return b.apply('copySign', b.select(isTiny, slope, usual), y);
}

export function atan(b: PreciseBuilder, x: Value): Value {
  return b.odd(x, angle(b, [b.apply('min', b.abs(x), 2 ** 70)], [1], b.bool(false)));
}

/** √(1 − x²). */
function otherSide(b: PreciseBuilder, x: Value): Precise {
  return b.root(b.plus([1], b.negated(b.exactProduct(x, x))));
}

export function asin(b: PreciseBuilder, x: Value): Value {
  return b.odd(x, angle(b, [b.abs(x)], otherSide(b, x), b.bool(false)));
}

export function acos(b: PreciseBuilder, x: Value): Value {
  return angle(b, otherSide(b, x), [b.abs(x)], b.lt(x, 0));
}
