import type { IntegerOperation, Value } from './ir.js';

export type Range = readonly [low: number, high: number];

export const ANY_INT: Range = [-(2 ** 31), 2 ** 31 - 1];

/** constant + Σ weight × value. Sums of integers are kept in this form, so that they compare. */
export interface Affine {
  readonly terms: Map<Value, number>;
  constant: number;
}

function addTo(form: Affine, weight: number, value: Value): void {
  if (value.op === 'constant' || value.op === 'affine') {
    form.constant += weight * value.number;
    value.weights?.forEach((w, k) => addTo(form, weight * w, value.args[k]));
    return;
  }
  const sum = (form.terms.get(value) ?? 0) + weight;
  if (sum === 0) form.terms.delete(value);
  else form.terms.set(value, sum);
}

/** The form of constant + Σ weight × value. */
export function affine(parts: readonly (readonly [number, Value])[], constant: number = 0): Affine {
  const form: Affine = { terms: new Map(), constant };
  parts.forEach((part) => addTo(form, part[0], part[1]));
  return form;
}

/** The form of a − b. */
export function difference(a: Value, b: Value): Affine {
  return affine([
    [1, a],
    [-1, b],
  ]);
}

/** The greatest value of sign × form. A counter is below its count, which may cancel other terms. */
function greatest({ terms, constant }: Affine, sign: number): number {
  const form: Affine = { terms: new Map(), constant: sign * constant };
  terms.forEach((weight, value) => form.terms.set(value, sign * weight));
  while (form.terms.size > 0) {
    let last: Value | undefined;
    for (const value of form.terms.keys()) if (!last || value.id > last.id) last = value;
    const value = last as Value;
    const weight = form.terms.get(value) as number;
    form.terms.delete(value);
    if (value.op === 'counter' && weight > 0) {
      addTo(form, weight, value.args[0]);
      form.constant -= weight;
    } else form.constant += weight * (weight > 0 ? value.high : value.low);
  }
  return form.constant;
}

export function rangeOf(form: Affine): Range {
  let low = form.constant + 0;
  let high = low;
  let counts = false;
  form.terms.forEach((weight, value) => {
    counts ||= value.op === 'counter' && value.args[0].op !== 'constant';
    low += weight * (weight > 0 ? value.low : value.high);
    high += weight * (weight > 0 ? value.high : value.low);
  });
  return counts ? [0 - greatest(form, -1), greatest(form, 1)] : [low, high];
}

/** Bounds on a product, which may exceed 32 bits. */
export function productRange(a: Value, b: Value): Range {
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
  return [Math.min(...corners) + 0, Math.max(...corners) + 0];
}

export function fits(range: Range): boolean {
  return range[0] >= ANY_INT[0] && range[1] <= ANY_INT[1];
}

/** Bounds on the result of an operation. */
export function operationRange(op: IntegerOperation, a: Value, b: Value): Range {
  if (op === 'clz32') return [0, 32];
  const natural = a.low >= 0 && b.low >= 0;
  switch (op) {
    case 'imul':
      return fits(productRange(a, b)) ? productRange(a, b) : ANY_INT;
    case 'imin':
      return [Math.min(a.low, b.low), Math.min(a.high, b.high)];
    case 'imax':
      return [Math.max(a.low, b.low), Math.max(a.high, b.high)];
    case 'quotient':
      return natural ? [Math.floor(a.low / b.high), Math.floor(a.high / b.low)] : [0, ANY_INT[1]];
    case 'remainder':
      return [0, Math.min(a.high, b.high - 1)];
    case 'bitAnd':
      if (a.low < 0 && b.low < 0) return ANY_INT;
      return [0, Math.min(a.low < 0 ? Infinity : a.high, b.low < 0 ? Infinity : b.high)];
    case 'bitOr':
    case 'bitXor':
      return natural ? [0, 2 ** (32 - Math.clz32(Math.max(a.high, b.high))) - 1] : ANY_INT;
    case 'shiftLeft':
      return ANY_INT;
    default:
      if (op === 'shiftUnsigned' && a.low < 0) return ANY_INT;
      if (b.low === b.high) return [a.low >> b.low, a.high >> b.low];
      return [Math.min(a.low, 0), Math.max(a.high, 0)];
  }
}
