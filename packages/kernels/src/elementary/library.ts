/*
 * The elementary functions, within 2 ulp, for reals and for pairs alike. Each reduces its argument
 * and sums a Taylor series. None uses memory, and none branches but to a rare case.
 */
import type { Elementary, Kernel, Type, Value } from '../ir.js';
import { removeDeadCode } from '../passes/dead-code.js';
import { constants } from './constants.js';
import { cosh, exp, expm1, sinh, tanh } from './exponential.js';
import { acosh, asinh, atanh, cbrt, log, log1p, pow, scaledLog } from './logarithm.js';
import { PreciseBuilder } from './precise.js';
import { acos, asin, atan, atan2, sine, tan } from './trigonometric.js';

function hypot(b: PreciseBuilder, x: Value, y: Value): Value {
  const sum = b.add(b.abs(x), b.abs(y));
  const [large, small] = [b.lt(1e150, sum), b.lt(sum, 1e-140)];
  const scale = (power: number): Value =>
    b.select(large, 2 ** -power, b.select(small, 2 ** power, 1));
  const [u, v] = [b.mul(x, scale(600)), b.mul(y, scale(600))];
  const usual = b.mul(b.apply('sqrt', b.add(b.mul(u, u), b.mul(v, v))), scale(-600));
  return b.select(b.or(b.eq(b.abs(x), Infinity), b.eq(b.abs(y), Infinity)), Infinity, usual);
}

/** x % y, which is exact. */
function rem(b: PreciseBuilder, x: Value, y: Value): Value {
  const [size, divisor] = [b.abs(x), b.abs(y)];
  const isValid = b.and(b.lt(size, Infinity), b.lt(0, divisor));
  const isWhole = b.and(
    b.eq(b.apply('floor', divisor), divisor),
    b.lt(b.add(size, divisor), 2 ** 52),
  );
  const quotient = b.apply('floor', b.div(b.apply('floor', size), divisor));
  const [result] = b.unless(b.not(isWhole), [b.sub(size, b.mul(quotient, divisor))], () => {
    // Long division in base 2, in which every subtraction is exact.
    const [rest, step] = [b.variable(x.type), b.variable(x.type)];
    b.assign(rest, b.select(isValid, size, 0));
    const unit = b.select(isValid, divisor, 1);
    b.assign(step, unit);
    const canDouble = (): Value => b.compare('le', b.mul(b.read(step), 2), b.read(rest));
    b.while(
      () => b.any(canDouble()),
      () => b.assign(step, b.mul(b.read(step), b.select(canDouble(), 2, 1))),
    );
    b.while(
      () => b.any(b.compare('le', unit, b.read(rest))),
      () => {
        const [r, s] = [b.read(rest), b.read(step)];
        b.assign(rest, b.select(b.lt(r, s), r, b.sub(r, s)));
        b.assign(step, b.select(b.lt(unit, s), b.mul(s, 0.5), s));
      },
    );
    return [b.read(rest)];
  });
  return b.select(isValid, b.apply('copySign', result, x), NaN);
}

type Definition = (b: PreciseBuilder, x: Value, y: Value) => Value;

// prettier-ignore
const DEFINITIONS: Record<Elementary, Definition> = {
  exp: (b, x) => exp(b, [x]),
  log2: (b, x) => scaledLog(b, x, constants().log2e),
  log10: (b, x) => scaledLog(b, x, constants().log10e),
  sin: (b, x) => sine(b, x, 0),
  cos: (b, x) => sine(b, x, 1),
  expm1, log, log1p, pow, cbrt, hypot, rem, tan, asin, acos, atan, atan2,
  sinh, cosh, tanh, asinh, acosh, atanh,
};

/** The function of one or two reals, or pairs. */
export function elementaryKernel(name: Elementary, type: Type): Kernel {
  const b = new PreciseBuilder();
  const definition = DEFINITIONS[name];
  const x = b.parameter(type);
  const y = definition.length > 2 ? b.parameter(type) : x;
  return removeDeadCode(b.finish([], definition(b, x, y)));
}
