import { InputError, type Problem } from '@gnomon-ode/core';
import { isRecord, suggestNames } from '@gnomon-ode/core/internal';
import { timeSeries } from '@gnomon-ode/gnomon';

function isNumbers(value: unknown): value is ArrayLike<number> {
  return (
    value instanceof Float64Array ||
    (Array.isArray(value) && value.length > 0 && value.every((x) => typeof x === 'number'))
  );
}

/** Reads `text` as a value of the same kind as `old`. */
function readLike(old: unknown, text: string, field: string): unknown {
  const refuse = (expected: string): never => {
    throw new InputError(field, `expected ${expected}, got "${text}".`);
  };
  const numbers = text
    .replace(/^\[(.*)\]$/, '$1')
    .split(',')
    .map((part) => (part.trim() === '' ? NaN : Number(part.replaceAll('−', '-'))));
  const fits = (count: number): boolean => numbers.length === count && !numbers.some(Number.isNaN);
  if (typeof old === 'string') return text;
  if (typeof old === 'boolean')
    return /^(true|false)$/.test(text) ? text === 'true' : refuse('true or false');
  if (isNumbers(old)) {
    if (!fits(old.length)) refuse(`${old.length} numbers with commas between them`);
    return Array.isArray(old) ? numbers : Float64Array.from(numbers);
  }
  if (typeof old === 'number' || typeof old === 'function') {
    if (!fits(1)) refuse('one number, such as 0.5 or 1e-6');
    // A function of time becomes a constant one.
    return typeof old === 'number' ? numbers[0] : timeSeries([0], numbers);
  }
  try {
    return JSON.parse(text);
  } catch {
    return refuse('a value in JSON');
  }
}

/** A copy of `holder` in which `change` has replaced the value at the end of `path`. */
function changed(
  holder: unknown,
  path: readonly string[],
  field: string,
  change: (old: unknown, field: string) => unknown,
): unknown {
  if (path.length === 0) return change(holder, field);
  const [key, ...rest] = path;
  if (typeof holder !== 'object' || holder === null) {
    throw new InputError(field, `the problem has no such object, so there is no "${key}" to set.`);
  }
  if (!Object.hasOwn(holder, key)) {
    throw new InputError(
      field,
      `it has no "${key}". ${suggestNames(key, Object.keys(holder).slice(0, 1000))}`,
    );
  }
  const value = changed((holder as Record<string, unknown>)[key], rest, `${field}.${key}`, change);
  const copy =
    Array.isArray(holder) || holder instanceof Float64Array
      ? holder.slice()
      : Object.assign(Object.create(Object.getPrototypeOf(holder)), holder);
  return Object.assign(copy, { [key]: value });
}

/** The problem with one of its `params` replaced. Dots in `name` lead into objects and arrays. */
export function changeParam(
  problem: Problem,
  name: string,
  change: (old: unknown, field: string) => unknown,
): Problem {
  return { ...problem, params: changed(problem.params, name.split('.'), 'params', change) };
}

/** The problem with a parameter set from text, which must suit the value that it replaces. */
export function setParam(problem: Problem, name: string, text: string): Problem {
  return changeParam(problem, name, (old, field) => readLike(old, text, field));
}

/** The names of the parameters that are functions, which a time series can replace. */
export function functionParams({ params }: Problem): string[] {
  return isRecord(params)
    ? Object.keys(params).filter((key) => typeof params[key] === 'function')
    : [];
}
