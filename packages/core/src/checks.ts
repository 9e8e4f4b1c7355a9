import { InputError } from './errors.js';
import { suggestNames } from './names.js';

/** Throws an `InputError` for `field` unless `value` is acceptable. */
export type Check = (value: unknown, field: string) => void;

/** One check for every field of `T`. */
export type Checks<T> = { readonly [K in keyof T]-?: Check };

/** A short rendering of any value, for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value === 'function') return 'a function';
  if (isList(value)) return `an array of length ${value.length}`;
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'bigint' ? `${value}n` : String(value);
}

/** Whether `value` is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** Whether `value` is an object with named fields. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isList(value);
}

function expecting(wanted: string, holds: (value: unknown) => boolean): Check {
  return (value, field) => {
    if (holds(value)) return;
    throw new InputError(field, `expected ${wanted}, got ${describeValue(value)}.`);
  };
}

function number(wanted: string, holds: (value: number) => boolean): Check {
  return expecting(wanted, (value) => typeof value === 'number' && holds(value));
}

function oneOf(...names: readonly string[]): Check {
  return (value, field) => {
    if (names.includes(value as string)) return;
    const advice = suggestNames(typeof value === 'string' ? value : '', names);
    throw new InputError(field, `${describeValue(value)} is not a valid choice. ${advice}`);
  };
}

function listOf(entry: Check): Check {
  return (value, field) => {
    if (!isList(value)) {
      throw new InputError(field, `expected an array, got ${describeValue(value)}.`);
    }
    for (let i = 0; i < value.length; i++) entry(value[i], `${field}[${i}]`);
  };
}

/** @param placeOf Says where an unknown field belongs, if it is valid elsewhere. */
function fields(
  checks: Readonly<Record<string, Check>>,
  required: readonly string[] = [],
  placeOf?: (key: string) => string | undefined,
): Check {
  return (value, field) => {
    if (!isRecord(value)) {
      throw new InputError(field, `expected an object, got ${describeValue(value)}.`);
    }
    const prefix = field === 'options' || field === 'problem' ? '' : `${field}.`;
    for (const key in value) {
      if (!Object.hasOwn(checks, key)) {
        const advice = suggestNames(key, Object.keys(checks));
        throw new InputError(
          prefix + key,
          placeOf?.(key) ?? `unknown field of ${field}. ${advice}`,
        );
      }
      if (value[key] !== undefined) checks[key](value[key], prefix + key);
    }
    for (const key of required) {
      if (value[key] === undefined) throw new InputError(prefix + key, 'is required.');
    }
  };
}

/** Building blocks for checking input. `fields` refuses unknown keys and skips `undefined`. */
export const check = {
  expecting,
  number,
  oneOf,
  listOf,
  fields,
  finite: number('a finite number', Number.isFinite),
  positive: number('a positive finite number', (x) => x > 0 && x < Infinity),
  nonNegative: number('a finite number, zero or more', (x) => x >= 0 && x < Infinity),
  count: number('a positive integer', (x) => Number.isInteger(x) && x > 0),
  index: number('an integer, zero or more', (x) => Number.isInteger(x) && x >= 0),
  boolean: expecting('true or false', (x) => typeof x === 'boolean'),
  text: expecting('a string', (x) => typeof x === 'string'),
  callback: expecting('a function', (x) => typeof x === 'function'),
  nameOrFactory: expecting('a name or a factory', (x) => /^(string|function)$/.test(typeof x)),
} as const;
