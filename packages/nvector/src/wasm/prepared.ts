import type { PreparedPasses, StagePass } from '@gnomon-ode/core';
import type { HeapArena } from './arena.js';
import type { PreparedKernel } from './assembler.js';
import { combinationId, MAX_PREPARED_TERMS, MAX_TERMS } from './formulas.js';
import { preparedKernelOf } from './workbench.js';

/*
 * A program is a table of the operands' addresses (out, the weights, then xs), and after it a
 * record for each pass: its coefficients, then where in that table each of its operands is.
 */
const OUT: number = 0;
const WEIGHTS: number = 1;
const FIRST_X: number = 2;
const TABLE_WORDS: number = 2 * Math.ceil((FIRST_X + MAX_TERMS) / 2);

interface Program {
  readonly image: Float64Array;
  readonly formulaIds: readonly number[];
  /** In bytes from the start. */
  readonly records: readonly number[];
  /** How many of xs it reads. */
  readonly count: number;
}

const programs: WeakMap<readonly StagePass[], Program | null> = new WeakMap();

/** The nonzero coefficients, each with the slot of its vector. */
function termsOf(row: ArrayLike<number> = []): (readonly [number, number])[] {
  return Array.from(row).flatMap((a, j) => (a === 0 ? [] : [[a, FIRST_X + 1 + j] as const]));
}

/** `null` if a pass has no kernel. */
function layOut(passes: readonly StagePass[]): Program | null {
  const words: number[] = new Array<number>(TABLE_WORDS).fill(0);
  const [formulaIds, records]: number[][] = [[], []];
  let count = 1;
  for (const pass of passes) {
    const stored = pass.stored ? [[1, FIRST_X] as const, ...termsOf(pass.stored)] : [];
    const measured = termsOf(pass.measured);
    const terms = [...stored, ...measured];
    const slots = terms.map(([, slot]) => slot);
    count = Math.max(count, ...slots.map((slot) => slot - FIRST_X + 1));
    if (count > MAX_TERMS || terms.length > MAX_PREPARED_TERMS || terms.length === 0) return null;
    slots.push(...(measured.length > 0 ? [WEIGHTS, OUT] : [OUT]));
    formulaIds.push(combinationId(stored.length, measured.length));
    records.push(4 * words.length);
    words.push(...new Int32Array(Float64Array.from(terms, ([a]) => a).buffer));
    words.push(...slots.map((slot) => 4 * slot), ...(slots.length % 2 === 1 ? [0] : []));
  }
  return { image: new Float64Array(Int32Array.from(words).buffer), formulaIds, records, count };
}

/** A program in the memory of its vectors, so that a call passes a few numbers and no operands. */
class PreparedProgram implements PreparedPasses<Float64Array> {
  private readonly kernels: PreparedKernel[];
  private readonly start: number;
  private readonly addresses: Int32Array;
  private readonly bound: (Float64Array | undefined)[] = new Array<undefined>(TABLE_WORDS);

  constructor(
    private readonly arena: HeapArena,
    private readonly length: number,
    private readonly program: Program,
    copy: Float64Array,
  ) {
    copy.set(program.image);
    this.start = arena.addressOf(copy) | 0;
    this.addresses = new Int32Array(arena.heap.buffer, this.start >>> 0, TABLE_WORDS);
    this.kernels = program.formulaIds.map((id) => preparedKernelOf(arena.heap, id));
  }

  bind(out: Float64Array, xs: readonly Float64Array[], weights: Float64Array): boolean {
    const { bound } = this;
    for (let j = 0, { count } = this.program; j < count; j++) {
      if (bound[FIRST_X + j] !== xs[j] && !this.place(FIRST_X + j, xs[j])) return false;
    }
    return this.place(OUT, out) && (bound[WEIGHTS] === weights || this.place(WEIGHTS, weights));
  }

  run(index: number, h: number): number {
    const { start, length } = this;
    const squares = this.kernels[index](0, 8 * length, start, this.program.records[index], h);
    return squares === 0 ? 0 : Math.sqrt(squares / length);
  }

  private place(slot: number, x: Float64Array): boolean {
    const address = this.arena.addressOf(x);
    if (address < 0) return false;
    this.addresses[slot] = address;
    this.bound[slot] = x;
    return true;
  }
}

/** The passes, for vectors of `length` entries in that arena, unless it is full or one is too long. */
export function preparePasses(
  arena: HeapArena,
  length: number,
  passes: readonly StagePass[],
): PreparedPasses<Float64Array> | undefined {
  if (!programs.has(passes)) programs.set(passes, layOut(passes));
  const program = programs.get(passes);
  const copy = program && arena.allocate(program.image.length);
  return copy ? new PreparedProgram(arena, length, program, copy) : undefined;
}
