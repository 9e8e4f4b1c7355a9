/* The few parts of WebAssembly's binary format (core specification 2.0, chapter 5) that we use. */

/** Bytes in nested lists, which are flattened once, at the end. */
export type Code = number | readonly Code[];

export const I32: number = 0x7f;
export const F64: number = 0x7c;
export const V128: number = 0x7b;

/** LEB128, which is the same for signed and unsigned if the last byte stays below `limit`. */
function leb128(value: number, limit: number = 128): Code {
  return value < limit ? value : [(value & 127) | 128, leb128(value >>> 7, limit)];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let i = 0; i < code.length; i++) flatten(code[i], bytes);
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [leb128(bytes.length), bytes];
}

const simd = (opcode: number): Code => [0xfd, leb128(opcode)];
/** Views are aligned to 2³ bytes, and no more. */
const at = (offset: number): Code => [3, leb128(offset)];
const name = (text: string): Code => sized(Array.from(text).map((letter) => letter.charCodeAt(0)));

export const local = {
  get: (index: number): Code => [0x20, leb128(index)],
  set: (index: number): Code => [0x21, leb128(index)],
  tee: (index: number): Code => [0x22, leb128(index)],
} as const;

export const i32 = {
  constant: (value: number): Code => [0x41, leb128(value, 64)],
  load: (offset: number): Code => [0x28, 2, leb128(offset)],
  add: (): Code => [0x6a],
  atMost: (): Code => [0x4d],
} as const;

export const f64 = { add: (): Code => [0xa0] } as const;

export const f64x2 = {
  load: (offset: number): Code => [simd(0x00), at(offset)],
  loadSplat: (offset: number): Code => [simd(0x0a), at(offset)],
  store: (offset: number): Code => [simd(0x0b), at(offset)],
  storeFirstLane: (offset: number): Code => [simd(0x5b), at(offset), 0],
  splat: (): Code => simd(0x14),
  lane: (lane: number): Code => [simd(0x21), lane],
  abs: (): Code => simd(0xec),
  add: (): Code => simd(0xf0),
  mul: (): Code => simd(0xf2),
  div: (): Code => simd(0xf3),
  max: (): Code => simd(0xf5),
} as const;

export function whileLoop(condition: Code, body: Code): Code {
  const [IF, LOOP, NO_RESULT, BRANCH_IF, END] = [0x04, 0x03, 0x40, 0x0d, 0x0b];
  const loop = [LOOP, NO_RESULT, body, condition, BRANCH_IF, 0, END];
  return [condition, IF, NO_RESULT, loop, END];
}

export interface FunctionDefinition {
  readonly parameters: Code;
  readonly results: Code;
  /** Runs of a count and a type. */
  readonly locals: readonly (readonly [number, number])[];
  readonly body: Code;
}

/** A module that imports `env.memory` and exports one function, `run`. */
export function encodeModule(run: FunctionDefinition): Uint8Array<ArrayBuffer> {
  const sectionOfOne = (id: number, entry: Code): Code => [id, sized([1, entry])];
  const locals = run.locals.map(([count, type]) => [leb128(count), type]);
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = sectionOfOne(1, [0x60, sized(run.parameters), sized(run.results)]);
  const imports = sectionOfOne(2, [name('env'), name('memory'), 0x02, 0, 0]);
  const functions = sectionOfOne(3, [0]);
  const exports = sectionOfOne(7, [name('run'), 0x00, 0]);
  const code = sectionOfOne(10, sized([run.locals.length, locals, run.body, 0x0b]));
  return new Uint8Array(flatten([header, types, imports, functions, exports, code]));
}
