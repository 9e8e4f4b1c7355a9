import { type Arena, openArena } from '@gnomon-ode/nvector';
import { BINARY } from './binary.js';
import { PlainKernels } from './plain-kernels.js';
import {
  appendRecord,
  even,
  type Kernels,
  LAST_RECORD,
  NEXT_RECORD,
  REACH,
  ROOM_END,
  type RecordKind,
  type Width,
} from './records.js';

/** See assembly/twisted.ts and assembly/cheap-solves.ts. They take addresses. */
export type SimdKernels = Record<
  | 'factorTwisted'
  | 'splitTwisted'
  | 'forwardTwisted'
  | 'backwardTwisted'
  | 'solveBlocks'
  | 'factorIncomplete'
  | 'sweepIncomplete'
  | 'multiplyRows',
  (...values: number[]) => number
>;

/** Kernels read a few numbers past what they use. */
const SLACK: number = 32;

/** `null` if it cannot be compiled here. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    const text = atob(BINARY);
    const bytes = new Uint8Array(text.length);
    for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
    return new WebAssembly.Module(bytes);
  } catch {
    return null;
  }
}

/** Whether the SIMD kernels can be compiled here. */
export function hasSimd(): boolean {
  if (compiled === undefined) compiled = compile();
  return compiled !== null;
}

/** A run's arena is used again by the next run, but most of its memory must be left to vectors. */
function allocateIn(arena: Arena | undefined, length: number): Float64Array | undefined {
  const memory = arena?.allocate(1)?.buffer;
  return memory && 8 * length <= memory.byteLength / 4 ? arena?.allocate(length) : undefined;
}

/** Memory for one set of factors, and the kernels that work on it: SIMD where that is possible. */
export class Workspace {
  readonly data: Float64Array;
  /** The same memory. */
  readonly integers: Int32Array;
  readonly kernels: Kernels;
  /** The kernels that have no plain form, if there is SIMD. */
  readonly simd: SimdKernels | undefined;
  /** The first argument of every kernel. */
  readonly base: number;
  private readonly arena: Arena | undefined;
  private readonly own: Arena | undefined;

  /**
   * @param records Where the records start. They may reach up to `length`.
   * @param lent The arena of the run's vectors, if they have one.
   */
  constructor(
    readonly records: number,
    readonly length: number,
    lent: Arena | undefined,
  ) {
    const borrowed = hasSimd() ? allocateIn(lent, length + SLACK) : undefined;
    this.own = compiled && !borrowed ? openArena(8 * (length + SLACK)) : undefined;
    const memory = borrowed ?? this.own?.allocate(length + SLACK);
    const arena = (this.arena = this.own ?? lent);
    this.data = memory ?? new Float64Array(length + SLACK);
    this.base = this.data.byteOffset;
    this.integers = new Int32Array(this.data.buffer, this.base, 2 * this.data.length);
    const exports: unknown = compiled && memory ? arena?.exportsOf(compiled) : undefined;
    this.simd = exports as SimdKernels | undefined;
    this.kernels = (exports as Kernels | undefined) ?? new PlainKernels(this.data, this.integers);
  }

  /** Where the next record will go. */
  get used(): number {
    return this.integers[NEXT_RECORD];
  }

  /** The numbers that records may still take. */
  get free(): number {
    return this.integers[ROOM_END] - this.used;
  }

  /** The address of a vector in the memory of the SIMD kernels, or -1 if it lies elsewhere. */
  addressOf(vector: Float64Array): number {
    return this.arena?.addressOf(vector) ?? -1;
  }

  /** The address of `b` for the SIMD kernels. If it lies elsewhere, it is copied to `spare`. */
  open(b: Float64Array, spare: number): number {
    const address = this.addressOf(b);
    if (address < 0) this.data.set(b, spare);
    return address < 0 ? this.base + 8 * spare : address;
  }

  /** Makes the changes at the address that `open` gave count for `b`. */
  commit(b: Float64Array, spare: number, address: number): void {
    if (address === this.base + 8 * spare) b.set(this.data.subarray(spare, spare + b.length));
  }

  /** Forgets every record. */
  rewind(): void {
    this.integers[NEXT_RECORD] = this.records;
    this.integers[LAST_RECORD] = this.integers[REACH] = 0;
    this.integers[ROOM_END] = even(this.length);
  }

  /** Appends a record with `extra` numbers after its header. */
  append(kind: RecordKind, first: number, rows: number, columns: number, extra: number): void {
    appendRecord(this.integers, kind, first, rows, columns, extra);
  }

  /** Solves with the records; see `Kernels.substituteReal`. */
  substitute(width: Width, b: number, x: number): void {
    if (width === 1) this.kernels.substituteReal(this.base, this.records, b, x);
    else this.kernels.substituteComplex(this.base, this.records, b, x);
  }

  /** Lets others use the memory. */
  release(): void {
    this.own?.release();
  }
}
