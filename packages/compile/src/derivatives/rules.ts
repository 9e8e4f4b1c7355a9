import type { Builder, Operand, Operation, Value } from '@gnomon-ode/kernels/internal';

/** The derivative of a function of one argument, from that argument and the result. */
type Slope = (b: Builder, x: Value, result: Value) => Operand;

const oneMinusSquare = (b: Builder, x: Value): Value => b.mul(b.sub(1, x), b.add(1, x));

const BOUNDED: Partial<Record<Operation, Slope>> = {
  neg: () => -1,
  fround: () => 1,
  abs: (b, x) => b.select(b.lt(x, 0), -1, 1),
  sin: (b, x) => b.apply('cos', x),
  cos: (b, x) => b.neg(b.apply('sin', x)),
  tan: (b, _, r) => b.add(1, b.mul(r, r)),
  atan: (b, x) => b.div(1, b.add(1, b.mul(x, x))),
  // 1 − tanh² would lose all its digits in the tails.
  tanh: (b, x) => b.div(1, b.mul(b.apply('cosh', x), b.apply('cosh', x))),
  asinh: (b, x) => b.div(1, b.apply('hypot', x, 1)),
};

const UNBOUNDED: Partial<Record<Operation, Slope>> = {
  sqrt: (b, _, r) => b.div(0.5, r),
  cbrt: (b, _, r) => b.div(1 / 3, b.mul(r, r)),
  exp: (_b, _, r) => r,
  expm1: (b, x) => b.apply('exp', x),
  log: (b, x) => b.div(1, x),
  log1p: (b, x) => b.div(1, b.add(1, x)),
  log2: (b, x) => b.div(Math.LOG2E, x),
  log10: (b, x) => b.div(Math.LOG10E, x),
  asin: (b, x) => b.div(1, b.apply('sqrt', oneMinusSquare(b, x))),
  acos: (b, x) => b.div(-1, b.apply('sqrt', oneMinusSquare(b, x))),
  sinh: (b, x) => b.apply('cosh', x),
  cosh: (b, x) => b.apply('sinh', x),
  acosh: (b, x) => b.div(1, b.apply('sqrt', b.neg(oneMinusSquare(b, x)))),
  atanh: (b, x) => b.div(1, oneMinusSquare(b, x)),
};

const STEPS: readonly Operation[] = ['floor', 'ceil', 'trunc', 'nearest', 'toReal'];

/** Whether a value changes smoothly with its real operands, and not only in steps. */
export function isDifferentiable({ type, op }: Value): boolean {
  return type === 'real' && !STEPS.includes(op);
}

/**
 * A slope that is infinite or undefined, as that of √x at 0, counts as 0. A solver can use that,
 * and it is the right limit in √max(x, 0), x √|x| and 1 / (1 + exp(x)).
 */
function finite(b: Builder, x: Value): Value {
  return b.select(b.lt(b.abs(x), Infinity), x, 0);
}

/** The part of a result's change that the change `d` of its argument `k` makes. */
function contribution(
  b: Builder,
  value: Value,
  args: readonly Value[],
  r: Value,
  k: number,
  d: Value,
): Value | undefined {
  const [x, y] = args;
  const scaled = (slope: Operand): Value => finite(b, b.mul(slope, d));
  switch (value.op) {
    case 'add':
      return d;
    case 'sub':
      return k === 0 ? d : b.neg(d);
    case 'mul':
      return b.mul(args[1 - k], d);
    case 'div':
      if (k === 1) return scaled(b.mul(b.neg(r), b.div(1, y)));
      return y.op === 'constant' && y.number !== 0 ? b.mul(1 / y.number, d) : scaled(b.div(1, y));
    case 'rem':
      return k === 0 ? d : scaled(b.apply('floor', b.add(b.div(b.sub(r, x), y), 0.5)));
    case 'pow':
      if (k === 1) return scaled(b.mul(r, b.apply('log', x)));
      return scaled(b.select(b.eq(x, 0), b.eq(y, 1), b.mul(y, b.div(r, x))));
    case 'hypot':
      return scaled(b.div(args[k], r));
    case 'atan2': {
      const radius = b.apply('hypot', x, y);
      return scaled(b.div(b.div(k === 0 ? y : b.neg(x), radius), radius));
    }
    case 'copySign':
      return k === 0
        ? b.mul(b.mul(b.apply('copySign', 1, x), b.apply('copySign', 1, y)), d)
        : undefined;
    case 'external':
      return b.mul(b.external(value.number + 1, x), d);
    default: {
      const bounded = BOUNDED[value.op];
      return bounded ? b.mul(bounded(b, x, r), d) : scaled((UNBOUNDED[value.op] as Slope)(b, x, r));
    }
  }
}

/**
 * The change of an operation's result, from the changes of its arguments. `undefined` is no change.
 * `args` and `result` are those of the new code, and `value` only names the operation.
 */
export function chainRule(
  b: Builder,
  value: Value,
  args: readonly Value[],
  result: Value,
  changes: readonly (Value | undefined)[],
): Value | undefined {
  const { op } = value;
  if (op === 'select') return b.select(args[0], changes[1] ?? 0, changes[2] ?? 0);
  if (op === 'min' || op === 'max') {
    const isSecond = op === 'min' ? b.lt(args[1], args[0]) : b.lt(args[0], args[1]);
    return b.select(isSecond, changes[1] ?? 0, changes[0] ?? 0);
  }
  let total: Value | undefined;
  changes.forEach((d, k) => {
    const part = d && contribution(b, value, args, result, k, d);
    if (part) total = total ? b.add(total, part) : part;
  });
  return total;
}
