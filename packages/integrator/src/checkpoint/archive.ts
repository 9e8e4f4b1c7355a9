import { InputError, type Archive, type VectorSpace } from '@gnomon-ode/core';

/** The named values of a checkpoint: small ones as JSON, and numbers as exact arrays. */
export interface Contents {
  readonly values: Map<string, unknown>;
  readonly arrays: Map<string, Float64Array | Int32Array>;
}

export class SavingArchive<V> implements Archive<V> {
  readonly restoring: boolean = false;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly contents: Contents,
    private readonly prefix: string = '',
  ) {}

  number(key: string, value: number): number {
    this.keep(this.contents.arrays, key, Float64Array.of(value));
    return value;
  }

  flag(key: string, value: boolean): boolean {
    return this.json(key, value);
  }

  json<T>(key: string, value: T): T {
    if (value !== undefined) this.keep(this.contents.values, key, structuredClone(value));
    return value;
  }

  array<A extends Float64Array | Int32Array>(key: string, values: A): A {
    this.keep(this.contents.arrays, key, values.slice());
    return values;
  }

  vector(key: string, vector: V): void {
    const values = new Float64Array(this.space.length);
    this.space.read(vector, values);
    this.keep(this.contents.arrays, key, values);
  }

  section(key: string): Archive<V> {
    return new SavingArchive(this.space, this.contents, `${this.prefix}${key}/`);
  }

  private keep<T>(store: Map<string, T>, key: string, value: T): void {
    const path = this.prefix + key;
    if (store.has(path)) throw new InputError('persist', `the key ${path} is saved twice.`);
    store.set(path, value);
  }
}

export class RestoringArchive<V> implements Archive<V> {
  readonly restoring: boolean = true;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly contents: Contents,
    private readonly prefix: string = '',
  ) {}

  number(key: string, value: number): number {
    return this.contents.arrays.get(this.prefix + key)?.[0] ?? value;
  }

  flag(key: string, value: boolean): boolean {
    return this.json(key, value);
  }

  json<T>(key: string, value: T): T {
    const { values } = this.contents;
    return values.has(this.prefix + key) ? (values.get(this.prefix + key) as T) : value;
  }

  array<A extends Float64Array | Int32Array>(key: string, values: A): A {
    const saved = this.contents.arrays.get(this.prefix + key);
    if (saved === undefined) return values;
    if (saved.length !== values.length) return saved.slice() as A;
    values.set(saved);
    return values;
  }

  vector(key: string, vector: V): void {
    const saved = this.contents.arrays.get(this.prefix + key);
    if (saved === undefined) return;
    if (saved.length !== this.space.length) {
      throw new InputError('checkpoint', `its vector ${this.prefix}${key} has the wrong length.`);
    }
    this.space.write(vector, saved);
  }

  section(key: string): Archive<V> {
    return new RestoringArchive(this.space, this.contents, `${this.prefix}${key}/`);
  }
}

/** A list of arrays of any lengths, under two keys however long it is. */
export function persistRows<V>(archive: Archive<V>, rows: Float64Array[]): Float64Array[] {
  const lengths = archive.array(
    'lengths',
    Int32Array.from(rows, (row) => row.length),
  );
  const joined = new Float64Array(rows.reduce((total, row) => total + row.length, 0));
  let at = 0;
  for (const row of rows) {
    joined.set(row, at);
    at += row.length;
  }
  const values = archive.array('values', joined);
  if (!archive.restoring) return rows;
  at = 0;
  return Array.from(lengths, (length) => values.slice(at, (at += length)));
}
