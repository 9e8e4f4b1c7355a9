import type { PureOperation } from './ir.js';

type Meaning = (...args: number[]) => number;

const MATH = Math as unknown as Record<string, Meaning>;

/** Truth values are 0 and 1. */
const MEANINGS: Partial<Record<PureOperation, Meaning>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  neg: (a) => -a,
  copySign: (a, b) => (b < 0 || 1 / b < 0 ? -Math.abs(a) : Math.abs(a)),
  imin: Math.min,
  imax: Math.max,
  quotient: (a, b) => (a / b) | 0,
  remainder: (a, b) => (a % b) | 0,
  bitAnd: (a, b) => a & b,
  bitOr: (a, b) => a | b,
  bitXor: (a, b) => a ^ b,
  shiftLeft: (a, b) => a << b,
  shiftRight: (a, b) => a >> b,
  shiftUnsigned: (a, b) => (a >>> b) | 0,
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  not: (a) => 1 - a,
  select: (c, a, b) => (c ? a : b),
  toReal: (a) => a,
  toInt: (a) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, a)) | 0,
};

/** What an operation computes from numbers, unless it exists in WebAssembly alone. */
export function meaningOf(op: PureOperation): Meaning | undefined {
  return MEANINGS[op] ?? MATH[op];
}
