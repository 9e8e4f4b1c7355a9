import { InputError } from '@gnomon-ode/core';
import {
  Builder,
  type Externals,
  flattenAll,
  type Kernel,
  optimise,
  Rewriter,
  sizeOf,
} from '@gnomon-ode/kernels/internal';
import { findStructure, type Structure } from './analysis/structure.js';
import { BulkFill } from './derivatives/bulk-fill.js';
import { jacobianKernel, recordingKernel } from './derivatives/linearise.js';
import { type Direction, tangentKernel } from './derivatives/tangent.js';
import { Tape } from './derivatives/tape.js';
import { SMALL_SYSTEM, type Translation } from './front/translate.js';
import { fetch, fetcher, type Reading, readingsBelow, type Slots } from './readings.js';
import { type BackEnd, type Executable, executable } from './runtime/executable.js';
import { seriesExternals } from './runtime/series.js';

/** Below this many operations, copying to WebAssembly and calling it costs more than it gains. */
const LEAST_WASM_WORK: number = 150;
/** JavaScript engines do not optimise a function of more statements than about this. */
const LONGEST_JAVASCRIPT: number = 2500;

function zeroingFirst(kernel: Kernel): Kernel {
  const b = new Builder();
  const out = kernel.arrays[kernel.arrays.length - 2];
  b.for(out.length, (i) => b.store(out, i, 0));
  return new Rewriter(b).rewrite(kernel);
}

/** A term's code for one length of y and one shape of `params`. Derivatives are made on first use. */
export class Specialisation {
  readonly structure: Structure;
  /** It sets all of its output. */
  readonly kernel: Kernel;
  readonly slots: Slots;
  readonly external: Externals;
  /** Fetches the parameters, and tells whether this code holds for them. */
  readonly accepts: (params: unknown) => boolean;
  /** The calls between two checks of `scope`, so that they take a small share of the time. */
  readonly checkInterval: number;
  private readonly backEnd: BackEnd;
  private readonly tangents: Partial<Record<Direction, Executable>> = {};
  private readonly tapes: (Tape | undefined)[] = [];
  private jacobian: { fill: BulkFill; direct: Executable | undefined } | undefined = undefined;

  constructor(
    private readonly field: string,
    readonly translation: Translation,
    private readonly forcedBackEnd: BackEnd | undefined,
  ) {
    const { kernel, imports } = translation;
    const { setsAll, work } = (this.structure = findStructure(field, translation));
    const isSmall = kernel.arrays.slice(0, -1).every(({ length }) => length <= SMALL_SYSTEM);
    this.kernel = setsAll || isSmall ? kernel : zeroingFirst(kernel);
    this.slots = { numbers: new Float64Array(imports.slots.length), series: imports.series };
    this.external = seriesExternals(imports.series);
    const { params, scope } = imports;
    const isUnread =
      params.children.length === 0 &&
      params.kind === 'object' &&
      params.keys === undefined &&
      params.length === undefined;
    this.accepts = isUnread ? (actual) => typeof actual === 'object' : fetcher(params, this.slots);
    this.backEnd = forcedBackEnd ?? (work < LEAST_WASM_WORK ? 'javascript' : 'wasm');
    const checked = readingsBelow(scope).reduce((total, { length = 0 }) => total + 20 + length, 0);
    this.checkInterval = Math.ceil((1000 * checked) / (work + 20));
  }

  /** The term itself, unless no code may be generated here. */
  link(): Executable | undefined {
    return executable(this.kernel, this.external, this.backEnd);
  }

  /** The entry of `scope` that is no longer what was compiled, if any. */
  changedInScope(): Reading | undefined {
    const { scope } = this.translation.imports;
    return fetch(scope, scope.value, this.slots);
  }

  /** The error for a negative status, unless the function itself throws at that point. */
  failure(status: number, t: number): InputError | undefined {
    const { message } = this.translation.failures[-status - 1];
    return message === undefined
      ? undefined
      : new InputError(this.field, `at t = ${t}, ${message}`);
  }

  tangent(direction: Direction): Executable {
    return (this.tangents[direction] ??= this.linked(
      tangentKernel(optimise(this.kernel, false), direction),
      this.backEnd,
    ));
  }

  tape(withParameters: boolean): Tape {
    if (!this.tapes[Number(withParameters)]) {
      const kernel = recordingKernel(optimise(this.kernel, false), withParameters);
      // The tape is read in JavaScript, so writing it there saves a copy.
      const recorder = this.linked(
        kernel,
        sizeOf(kernel.body) > LONGEST_JAVASCRIPT ? 'wasm' : 'javascript',
      );
      this.tapes[Number(withParameters)] = new Tape(
        recorder,
        kernel.arrays[0].length,
        this.slots.numbers,
      );
    }
    return this.tapes[Number(withParameters)] as Tape;
  }

  /** The Jacobian's entries, or a negative status. The structure must have a pattern. */
  jacobianAt(t: number, y: Float64Array): BulkFill | number {
    const pattern = this.structure.pattern as number[][];
    if (this.jacobian === undefined) {
      const flat = flattenAll(optimise(this.kernel, false));
      const kernel = flat && jacobianKernel(flat, pattern);
      this.jacobian = {
        fill: new BulkFill(pattern),
        direct: kernel && this.linked(kernel, this.backEnd),
      };
    }
    const { fill, direct } = this.jacobian;
    const status = direct
      ? direct.run(t, y, fill.entries, this.slots.numbers)
      : this.tape(false).record(t, y);
    if (status < 0) return status;
    if (!direct) this.tape(false).jacobian(pattern, fill.entries);
    return fill;
  }

  private linked(kernel: Kernel, backEnd: BackEnd): Executable {
    const code = executable(kernel, this.external, this.forcedBackEnd ?? backEnd);
    if (code) return code;
    throw new InputError(
      this.field,
      'its derivatives need generated code, which is forbidden here.',
    );
  }
}
