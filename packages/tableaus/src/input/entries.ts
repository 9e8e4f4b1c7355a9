import { InputError } from '@gnomon-ode/core';
import { check, describeValue, intendedName, isList, isRecord } from '@gnomon-ode/core/internal';
import type { RawTable } from './kind.js';
import type { TableDescription } from '../tables.js';

/** The most entries in a row, and rows in a matrix. */
const MAX_STAGES: number = 1000;

const DECIMAL: RegExp = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/;
const LONGEST_ENTRY: number = 600;

/** Undoes typography: dashes for minus, fraction glyphs, wide digits, and Fortran's exponent. */
function plainSpelling(text: string): string {
  return text
    .replace(/(\d)([¼-¾⅐-⅞])/g, '$1 $2')
    .replace(/[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]/g, '^$&')
    .normalize('NFKC')
    .replace(/[\u200b-\u200f\ufeff]/g, '')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[\u2044\u2215]/g, '/')
    .trim()
    .toLowerCase()
    .replace(/^([+-])\s+/, '$1')
    .replace(/([\d.])d(?=[+-]?\d)/g, '$1e');
}

function parseText(text: string, field: string): number {
  const parts = plainSpelling(text.slice(0, LONGEST_ENTRY))
    .split('/')
    .map((part) => part.trim());
  const refuse = (reason: string): never => {
    throw new InputError(field, `${describeValue(text)} ${reason}`);
  };
  if (text.length > LONGEST_ENTRY) refuse(`is longer than ${LONGEST_ENTRY} characters.`);
  if (/\d,\d/.test(text)) refuse('has a comma. Write a decimal point, and no thousands separator.');
  if (parts.length > 2 || !parts.every((part) => DECIMAL.test(part))) {
    refuse('is not a number or a fraction such as "2/3".');
  }
  const [numerator, denominator = 1] = parts.map(Number);
  if (denominator === 0) refuse('divides by zero.');
  const value = numerator / denominator;
  if (!Number.isFinite(value) || !Number.isFinite(denominator)) refuse('is too large.');
  return value;
}

/** A finite number, from a number or from a string such as `"2/3"` or `"-1.5e-3"`. */
export function parseEntry(value: unknown, field: string): number {
  // Adding zero turns −0, which JSON cannot hold, into 0.
  if (typeof value === 'string') return parseText(value, field) + 0;
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  throw new InputError(
    field,
    `expected a finite number or a fraction such as "2/3", got ${describeValue(value)}.`,
  );
}

/** A list whose items `parseItem` reads, of exactly `length` items if that is given. */
export function parseList<T>(
  value: unknown,
  field: string,
  parseItem: (item: unknown, field: string) => T,
  length?: number,
): T[] {
  if (value === undefined) throw new InputError(field, 'is required.');
  if (!isList(value)) {
    throw new InputError(field, `expected an array, got ${describeValue(value)}.`);
  }
  if (length !== undefined && value.length !== length) {
    throw new InputError(field, `has length ${value.length}, but ${length} is needed.`);
  }
  if (value.length > MAX_STAGES) {
    throw new InputError(field, `has length ${value.length}; the limit is ${MAX_STAGES}.`);
  }
  return Array.from(value, (item, i) => parseItem(item, `${field}[${i}]`));
}

/** A row of entries, of exactly `length` of them if that is given. */
export function parseRow(value: unknown, field: string, length?: number): number[] {
  return parseList(value, field, parseEntry, length);
}

/** A matrix of `rows` rows, each filled up with zeros to `columns` entries. */
export function parseRows(
  value: unknown,
  field: string,
  rows: number,
  columns: number = rows,
): number[][] {
  const parsePadded = (item: unknown, rowField: string): number[] => {
    const row = parseRow(item, rowField);
    if (row.length > columns) {
      throw new InputError(rowField, `has ${row.length} entries, but at most ${columns} fit.`);
    }
    while (row.length < columns) row.push(0);
    return row;
  };
  return parseList(value, field, parsePadded, rows);
}

/** Whether an optional field is left out. */
export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** The value, which must be an object with named fields. */
export function parseRecord(value: unknown, field: string): RawTable {
  if (isRecord(value)) return value;
  throw new InputError(field, `expected an object, got ${describeValue(value)}.`);
}

/** A stated order: a positive integer, which may be written as a string. */
export function parseOrder(value: unknown, field: string): number {
  const order = typeof value === 'string' ? parseEntry(value, field) : value;
  check.count(order, field);
  return order as number;
}

/** The `name`, `source`, `order` and `embeddedOrder` that the table gives. */
export function parseDescription(table: RawTable, field: string): TableDescription {
  const description: Record<string, unknown> = {};
  for (const key of ['name', 'source']) {
    if (isAbsent(table[key])) continue;
    check.text(table[key], `${field}.${key}`);
    description[key] = table[key];
  }
  for (const key of ['order', 'embeddedOrder']) {
    if (!isAbsent(table[key])) description[key] = parseOrder(table[key], `${field}.${key}`);
  }
  return description;
}

/**
 * Refuses a field that looks like a misspelling of a `known` one that is missing. Other unknown
 * fields are the author's notes.
 */
export function refuseMisspeltFields(
  table: RawTable,
  field: string,
  known: readonly string[],
): void {
  const valid = [...known, 'name', 'source', 'order', 'embeddedOrder'];
  const missing = valid.filter((name) => table[name] === undefined);
  for (const key of Object.keys(table)) {
    if (valid.includes(key)) continue;
    const meant = intendedName(key, missing, 5);
    if (meant) throw new InputError(`${field}.${key}`, `unknown field. Did you mean "${meant}"?`);
  }
}
