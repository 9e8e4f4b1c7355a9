import { InputError } from '@gnomon-ode/core';
import { describeValue, isList, isRecord, suggestNames } from '@gnomon-ode/core/internal';
import { seriesData, timeSeries, type SeriesData } from '../forcing/time-series.js';

type Fields = Record<string, unknown>;

/** How deep the data in `params` is followed. That also ends a cycle. */
const MAX_DEPTH: number = 6;

const TYPED_ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Int16Array,
  Int8Array,
  Uint32Array,
  Uint16Array,
  Uint8Array,
} as const;

function isPlain(value: unknown): value is Fields {
  return isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function withFields(original: object, fields: Fields): Fields {
  return Object.assign(Object.create(Object.getPrototypeOf(original)), original, fields);
}

function mapFields(fields: Fields, map: (value: unknown) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, map(value)]));
}

function copyData(value: unknown, depth: number): unknown {
  const inner = (each: unknown): unknown => copyData(each, depth + 1);
  if (depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map(inner);
  if (isList(value)) return (value as Float64Array).slice();
  return isPlain(value) ? mapFields(value, inner) : value;
}

/** Whether `params` is an object of named values, and no `Map`, `Date` or the like. */
function hasFields(params: unknown): params is Fields {
  return isRecord(params) && Object.prototype.toString.call(params) === '[object Object]';
}

/** A copy of the numbers, arrays and plain objects in `params`. Anything else is shared. */
export function copyParams(params: unknown): unknown {
  if (!hasFields(params)) return copyData(params, 0);
  return withFields(
    params,
    mapFields(params, (value) => copyData(value, 1)),
  );
}

/** New `params` with the named fields changed. Any other kind of `params` is replaced whole. */
export function changedParams(params: unknown, changes: unknown): unknown {
  if (params !== undefined && !hasFields(params)) return changes;
  if (!isRecord(changes))
    throw new InputError('params', `expected an object of changes, got ${describeValue(changes)}.`);
  for (const [key, value] of Object.entries(changes)) {
    if (params === undefined) throw new InputError(`params.${key}`, 'the problem has no params.');
    if (!(key in params)) {
      throw new InputError(
        `params.${key}`,
        `the problem has no such parameter. ${suggestNames(key, Object.keys(params))}`,
      );
    }
    if (Number.isNaN(value)) throw new InputError(`params.${key}`, 'expected a number, got NaN.');
  }
  return params && withFields(params, changes);
}

function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (isList(a) && isList(b)) {
    return (
      a.length === b.length && Array.prototype.every.call(a, (each, i) => sameData(each, b[i]))
    );
  }
  if (!isPlain(a) || !isPlain(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => sameData(a[key], b[key]));
}

/** A value as JSON, with its kind. Code cannot be stored, so it becomes `['given']`. */
type Stored = readonly [kind: string, content?: unknown];

function toStored(value: unknown, depth: number = 0): Stored {
  const inner = (each: unknown): Stored => toStored(each, depth + 1);
  const series = seriesData(value);
  if (typeof value === 'number') return ['number', Object.is(value, -0) ? '-0' : String(value)];
  if (value === null || typeof value === 'boolean' || typeof value === 'string')
    return ['json', value];
  if (series)
    return ['series', [Array.from(series.times), Array.from(series.values), series.between]];
  if (depth > MAX_DEPTH) return ['given'];
  if (Array.isArray(value)) return ['array', value.map(inner)];
  if (isList(value) && value.constructor.name in TYPED_ARRAYS)
    return [value.constructor.name, Array.from(value, String)];
  return isPlain(value) ? ['object', mapFields(value, inner)] : ['given'];
}

/** @param given What the restoring program has in the same place. */
function fromStored([kind, content]: Stored, given: unknown): unknown {
  const at = (key: string | number): unknown => (given as Fields | undefined)?.[key];
  if (kind === 'number') return Number(content);
  if (kind === 'json') return content;
  if (kind === 'array') return (content as Stored[]).map((each, i) => fromStored(each, at(i)));
  if (kind === 'object') {
    const entries = Object.entries(content as Record<string, Stored>);
    return Object.fromEntries(entries.map(([key, each]) => [key, fromStored(each, at(key))]));
  }
  if (kind === 'series') {
    const [times, values, between] = content as [number[], number[], SeriesData['between']];
    return timeSeries(times, values, { between });
  }
  if (!Object.hasOwn(TYPED_ARRAYS, kind)) return given;
  return new TYPED_ARRAYS[kind as 'Float64Array']((content as string[]).map(Number));
}

/** The key under which `params` are stored if they have no fields. */
const WHOLE: string = '';

/** Tracks which `params` a run has changed, through `setParams` or an event, for its checkpoints. */
export class ParamsHistory {
  private readonly initial: unknown;
  private readonly restored: readonly string[];

  /** @param saved The changes that a checkpoint holds. */
  constructor(
    private readonly given: unknown,
    private readonly saved: Readonly<Record<string, Stored>> = {},
  ) {
    this.initial = copyParams(given);
    this.restored = Object.keys(saved);
  }

  /** The given `params` with the saved changes. The user's own object is left as it is. */
  restoredParams(): unknown {
    const { given, saved, restored } = this;
    if (restored.length === 0) return given;
    if (!hasFields(given)) return saved[WHOLE] ? fromStored(saved[WHOLE], given) : given;
    return withFields(
      given,
      Object.fromEntries(restored.map((key) => [key, fromStored(saved[key], given[key])])),
    );
  }

  /** The changes so far, as JSON, if there are any. */
  changes(params: unknown): Record<string, Stored> | undefined {
    const [now, before] = [params, this.initial].map((value) =>
      hasFields(value) ? value : { [WHOLE]: value },
    );
    const keys = Object.keys(now).filter(
      (key) => this.restored.includes(key) || !sameData(now[key], before[key]),
    );
    return keys.length > 0
      ? Object.fromEntries(keys.map((key) => [key, toStored(now[key])]))
      : undefined;
  }
}
