import { InputError } from '@gnomon-ode/core';
import crc from 'crc-32';
import type { Contents } from './archive.js';

// The layout is described in docs/checkpoints.md. Every number is little-endian.
const MAGIC: string = 'GNOMONCP';
const FORMAT_VERSION: number = 1;
const VERSION_AT: number = 8;
const INDEX_LENGTH_AT: number = 12;
const TOTAL_LENGTH_AT: number = 16;
const INDEX_AT: number = 24;
const CHECKSUM_BYTES: number = 4;
/** The longest typed array of Node 20. */
const MAX_BYTES: number = 2 ** 32;

type ArrayEntry = readonly [key: string, type: 'f64' | 'i32', length: number];

interface Index {
  readonly values: Record<string, unknown>;
  readonly arrays: readonly ArrayEntry[];
}

function refuse(reason: string): never {
  throw new InputError('checkpoint', reason);
}

function checksum(bytes: Uint8Array): number {
  const CHUNK = 2 ** 28;
  const end = bytes.length - CHECKSUM_BYTES;
  let sum = 0;
  for (let at = 0; at < end; at += CHUNK)
    sum = crc.buf(bytes.subarray(at, Math.min(at + CHUNK, end)), sum);
  return sum;
}

/** Tells one list of numbers from another, alike on every machine. */
export function checksumOf(values: ArrayLike<number>): number {
  const bytes = new Uint8Array(8 * values.length + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  for (let i = 0; i < values.length; i++) view.setFloat64(8 * i, values[i], true);
  return checksum(bytes);
}

export function encode({ values, arrays }: Contents): Uint8Array {
  const entries = [...arrays].map(([key, array]): ArrayEntry => [
    key,
    array instanceof Int32Array ? 'i32' : 'f64',
    array.length,
  ]);
  const index: Index = { values: Object.fromEntries(values), arrays: entries };
  const text = new TextEncoder().encode(JSON.stringify(index));
  let total = INDEX_AT + text.length + CHECKSUM_BYTES;
  for (const array of arrays.values()) total += array.byteLength;
  if (total > MAX_BYTES) {
    refuse(`it would take ${total} bytes, and the limit is 4 GiB. Divide the problem among ranks.`);
  }

  const bytes = new Uint8Array(total);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  view.setUint32(VERSION_AT, FORMAT_VERSION, true);
  view.setUint32(INDEX_LENGTH_AT, text.length, true);
  view.setBigUint64(TOTAL_LENGTH_AT, BigInt(total), true);
  bytes.set(text, INDEX_AT);
  let at = INDEX_AT + text.length;
  for (const array of arrays.values()) {
    const { length } = array;
    if (array instanceof Int32Array) {
      for (let i = 0; i < length; i++) view.setInt32(at + 4 * i, array[i], true);
    } else for (let i = 0; i < length; i++) view.setFloat64(at + 8 * i, array[i], true);
    at += array.byteLength;
  }
  view.setInt32(at, checksum(bytes), true);
  return bytes;
}

function checkEnvelope(bytes: Uint8Array, view: DataView): void {
  if (!MAGIC.startsWith(String.fromCharCode(...bytes.subarray(0, MAGIC.length)))) {
    refuse('these bytes are not a Gnomon checkpoint.');
  }
  if (bytes.length < INDEX_AT + CHECKSUM_BYTES)
    refuse(`it is truncated, to ${bytes.length} bytes.`);
  const version = view.getUint32(VERSION_AT, true);
  if (version > FORMAT_VERSION) {
    refuse(`its format version, ${version}, is newer than ${FORMAT_VERSION}. Upgrade gnomon-ode.`);
  }
  const total = Number(view.getBigUint64(TOTAL_LENGTH_AT, true));
  if (bytes.length < total) refuse(`it is truncated, to ${bytes.length} of ${total} bytes.`);
  if (bytes.length > total || view.getInt32(total - CHECKSUM_BYTES, true) !== checksum(bytes)) {
    refuse('it is damaged or was altered: its checksum does not match.');
  }
}

function readContents(bytes: Uint8Array, view: DataView): Contents {
  let at = INDEX_AT + view.getUint32(INDEX_LENGTH_AT, true);
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(INDEX_AT, at))) as Index;
  const arrays: Contents['arrays'] = new Map();
  for (const [key, type, length] of index.arrays) {
    const width = type === 'i32' ? 4 : 8;
    if (!(at + width * length <= bytes.length)) throw new RangeError(`${key} overruns the data`);
    const array = type === 'i32' ? new Int32Array(length) : new Float64Array(length);
    for (let i = 0; i < length; i++, at += width) {
      array[i] = width === 4 ? view.getInt32(at, true) : view.getFloat64(at, true);
    }
    arrays.set(key, array);
  }
  return { values: new Map(Object.entries(index.values)), arrays };
}

export function decode(given: unknown): Contents {
  const bytes = given instanceof ArrayBuffer ? new Uint8Array(given) : (given as Uint8Array);
  if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) {
    refuse('expected the bytes that checkpoint() returned, as a Uint8Array.');
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  checkEnvelope(bytes, view);
  try {
    return readContents(bytes, view);
  } catch (cause) {
    throw new InputError('checkpoint', 'it is damaged: its index cannot be read.', { cause });
  }
}
