import {
  type Code,
  encodeModule,
  F64,
  f64,
  f64x2,
  I32,
  i32,
  local,
  V128,
  whileLoop,
} from './encoding.js';
import { type Expression, type Formula, formulaOf, MAX_TERMS } from './formulas.js';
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

/** A cache line in each turn is a tenth quicker, but with more inputs the module grows too large. */
const MOST_UNROLLED_INPUTS: number = 20;

const OFFSET: number = 0;
const END: number = 1;
const PROGRAM: number = 2;
const RECORD: number = 3;
const STEP: number = 4;

/** Lays out a kernel's locals and writes its code. Addresses and scalars are loaded once. */
class KernelWriter {
  private readonly firstAddress: number;
  private readonly firstScalar: number;
  private readonly stored: number;
  private readonly temporary: number;
  /** Two running sums hide the latency of addition; a third takes the last few entries. */
  private readonly firstSum: number;

  constructor(
    private readonly formula: Formula,
    private readonly prepared: boolean,
  ) {
    this.firstAddress = (prepared ? STEP : END) + 1;
    this.firstScalar = this.firstAddress + formula.vectors + 1;
    this.stored = this.firstScalar + formula.scalars;
    this.temporary = this.stored + 1;
    this.firstSum = this.stored + 2;
  }

  module(): Uint8Array<ArrayBuffer> {
    const { vectors, scalars } = this.formula;
    return encodeModule({
      parameters: this.prepared ? [I32, I32, I32, I32, F64] : [I32, I32],
      results: [F64],
      locals: [
        [vectors + 1, I32],
        [scalars + 5, V128],
      ],
      body: [
        this.prepared ? this.loadRecord() : this.loadArguments(),
        vectors <= MOST_UNROLLED_INPUTS
          ? this.loop(64, [this.fourEntries(0), this.fourEntries(32)])
          : [],
        this.loop(32, this.fourEntries(0)),
        this.loop(8, this.entries(0, 2, true)),
        this.total(),
      ],
    });
  }

  private loadArguments(): Code {
    const code = [i32.constant(SCALARS_AT), local.set(this.firstScalar - 1)];
    const base = local.get(this.firstScalar - 1);
    for (let k = 0; k < this.formula.scalars; k++) {
      code.push(base, f64x2.loadSplat(8 * k), local.set(this.firstScalar + k));
    }
    // The local that holds the base is the last to be overwritten, by the output's address.
    for (let k = 0; k <= this.formula.vectors; k++) {
      const offset = ADDRESSES_AT - SCALARS_AT + 4 * k;
      code.push(base, i32.load(offset), local.set(this.firstAddress + k));
    }
    return code;
  }

  private loadRecord(): Code {
    const { scalars, vectors, store } = this.formula;
    const [program, record] = [local.get(PROGRAM), local.get(RECORD)];
    const code: Code[] = [program, record, i32.add(), local.set(RECORD)];
    for (let k = 0; k < scalars; k++) {
      const timesStep = store && k === 0 ? [] : [local.get(STEP), f64x2.splat(), f64x2.mul()];
      code.push(record, f64x2.loadSplat(8 * k), timesStep, local.set(this.firstScalar + k));
    }
    for (let k = 0; k <= vectors; k++) {
      code.push(program, record, i32.load(8 * scalars + 4 * k), i32.add());
      code.push(i32.load(0), local.set(this.firstAddress + k));
    }
    return code;
  }

  private loop(stride: number, body: Code): Code {
    const next = [local.get(OFFSET), i32.constant(stride), i32.add()];
    const fits = [next, local.get(END), i32.atMost()];
    return whileLoop(fits, [body, next, local.set(OFFSET)]);
  }

  private fourEntries(offset: number): Code {
    return [this.entries(offset, 0, false), this.entries(offset + 16, 1, false)];
  }

  /** The formula at two entries, or at a `single` one held in both lanes. */
  private entries(offset: number, sumIndex: number, single: boolean): Code {
    const { store, sum, vectors } = this.formula;
    const load = single ? f64x2.loadSplat(offset) : f64x2.load(offset);
    const code: Code[] = [];
    if (store) code.push(this.value(store, load), local.set(this.stored));
    if (sum) {
      const running = this.firstSum + sumIndex;
      code.push(local.get(running), this.value(sum, load));
      code.push(f64x2.add(), local.set(running));
    }
    if (store) {
      code.push(this.address(vectors), local.get(this.stored));
      code.push(single ? f64x2.storeFirstLane(offset) : f64x2.store(offset));
    }
    return code;
  }

  private address(operand: number): Code {
    return [local.get(this.firstAddress + operand), local.get(OFFSET), i32.add()];
  }

  private value(expression: Expression, load: Code): Code {
    switch (expression.kind) {
      case 'vector':
        return [this.address(expression.index), load];
      case 'scalar':
        return local.get(this.firstScalar + expression.index);
      case 'stored':
        return local.get(this.stored);
      default: {
        const code = expression.operands.map((operand) => this.value(operand, load));
        if (expression.kind !== 'square') return [code, f64x2[expression.kind]()];
        return [code, local.tee(this.temporary), local.get(this.temporary), f64x2.mul()];
      }
    }
  }

  private total(): Code {
    const { firstSum, temporary } = this;
    return [
      [local.get(firstSum), local.get(firstSum + 1), f64x2.add()],
      [local.tee(temporary), f64x2.lane(0), local.get(temporary), f64x2.lane(1)],
      [f64.add(), local.get(firstSum + 2), f64x2.lane(0), f64.add()],
    ];
  }
}

/** The binary of a module whose export `run` is the kernel of that formula. */
export function assemble(formulaId: number, prepared: boolean = false): Uint8Array<ArrayBuffer> {
  return new KernelWriter(formulaOf(formulaId), prepared).module();
}
