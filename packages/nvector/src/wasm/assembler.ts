import {
  type ArrayRef,
  Builder,
  toWasm,
  type Value,
  type Variable,
} from '@gnomon-ode/kernels/internal';
import { type Formula, formulaOf, MAX_TERMS } from './formulas.js';
import { STACK_END } from './heap.js';

/** Two combinations and the weights. */
export const MAX_INPUTS: number = 2 * MAX_TERMS + 1;
/** Where a kernel finds its scalars. */
export const SCALARS_AT: number = STACK_END;
/** Where it finds the addresses of its inputs, and after them that of its output. */
export const ADDRESSES_AT: number = SCALARS_AT + 8 * MAX_INPUTS;

/** Runs a formula over the bytes from `offset` up to `end` of each operand, and returns its sum. */
export type Kernel = (offset: number, end: number) => number;

/**
 * The same for a combination whose arguments lie `record` bytes into a program (see prepared.ts).
 * All scalars but the first of a stored sum are multiplied by h.
 */
export type PreparedKernel = (
  offset: number,
  end: number,
  program: number,
  record: number,
  h: number,
) => number;

/** More entries in each turn are quicker, but with many inputs the module would exceed 4 KiB. */
const MOST_INPUTS_BY_EIGHT: number = 20;
const MOST_INPUTS_BY_FOUR: number = 44;

/** The scalars of a formula, and the addresses of its inputs and its output. */
interface Arguments {
  readonly scalars: readonly Value[];
  readonly addresses: readonly Value[];
}

function at(address: Value, type: ArrayRef['type'] = 'real'): ArrayRef {
  return { type, length: Infinity, writable: true, address };
}

function list(length: number, entry: (k: number) => Value): Value[] {
  return Array.from({ length }, (_, k) => entry(k));
}

function plainArguments(b: Builder, { scalars, vectors }: Formula): Arguments {
  return {
    scalars: list(scalars, (k) => b.load(at(b.int(0)), SCALARS_AT / 8 + k)),
    addresses: list(vectors + 1, (k) => b.load(at(b.int(0), 'int'), ADDRESSES_AT / 4 + k)),
  };
}

function preparedArguments(b: Builder, { scalars, vectors, store }: Formula): Arguments {
  const program = b.parameter('int');
  const record = b.offset(program, b.parameter('int'));
  const h = b.parameter('real');
  const slot = (k: number): Value => b.load(at(record, 'int'), 2 * scalars + k);
  return {
    scalars: list(scalars, (k) => b.mul(b.load(at(record), k), store && k === 0 ? 1 : h)),
    addresses: list(vectors + 1, (k) => b.load(at(b.offset(program, slot(k)), 'int'), 0)),
  };
}

/** The binary of a module whose export `run` is the kernel of that formula. */
export function assemble(formulaId: number, prepared: boolean = false): Uint8Array<ArrayBuffer> {
  const formula = formulaOf(formulaId);
  const b = new Builder();
  const position = b.variable('int');
  b.assign(position, b.parameter('int'));
  const end = b.parameter('int');
  const { scalars, addresses } = (prepared ? preparedArguments : plainArguments)(b, formula);
  const pairs = scalars.map((scalar) => b.widen(scalar));
  // Two running sums hide the latency of addition; a third takes the last few entries.
  const sums = [b.variable('pair'), b.variable('pair'), b.variable('real')];
  for (const sum of sums) b.assign(sum, 0);

  const entries = (arrays: readonly ArrayRef[], index: number, sum: Variable): void => {
    const isWide = sum.type === 'pair';
    const operands = {
      b,
      scalar: (k: number) => (isWide ? pairs : scalars)[k],
      vector: (k: number) => b.load(arrays[k], index, isWide),
    };
    const stored = formula.store?.(operands);
    const summed = formula.sum?.(operands, stored as Value);
    if (summed) b.assign(sum, b.add(b.read(sum), summed));
    if (stored) b.store(arrays[formula.vectors], index, stored);
  };
  const loop = (count: number): void =>
    b.while(
      () => b.compare('le', b.int(8 * count), b.offset(end, b.read(position), -1)),
      () => {
        const arrays = addresses.map((address) => at(b.offset(address, b.read(position))));
        if (count === 1) entries(arrays, 0, sums[2]);
        else for (let k = 0; k < count; k += 2) entries(arrays, k, sums[(k / 2) % 2]);
        b.assign(position, b.offset(b.read(position), 8 * count));
      },
    );
  if (formula.vectors <= MOST_INPUTS_BY_EIGHT) loop(8);
  loop(formula.vectors <= MOST_INPUTS_BY_FOUR ? 4 : 2);
  loop(1);

  const both = b.add(b.read(sums[0]), b.read(sums[1]));
  const total = b.add(b.add(b.lane(both, 0), b.lane(both, 1)), b.read(sums[2]));
  return toWasm(b.finish([], total)).binary;
}
