import {
  type Externals,
  type Kernel,
  type NumberArray,
  optimise,
  sizeOf,
  toJavaScript,
  toWasm,
  type WasmKernel,
} from '@gnomon-ode/kernels/internal';
import { arenaHolding } from '@gnomon-ode/nvector/internal';
import { paddedBytes, privateRoom, type Room } from './room.js';

export type BackEnd = 'javascript' | 'wasm';

/** A kernel of t and up to five arrays, ready to run. A negative result is a failure. */
export interface Executable {
  readonly backEnd: BackEnd;
  /** The length of its code: in bytes, or for JavaScript in statements. */
  readonly size: number;
  run(
    t: number,
    a: NumberArray,
    b: NumberArray,
    c: NumberArray,
    d?: NumberArray,
    e?: NumberArray,
  ): number;
}

type WasmFunction = (t: number, ...addresses: number[]) => number;

/** A kernel's instance and data in one room. */
class Binding {
  /** Those of the arrays, and then that of the data. */
  readonly addresses: Int32Array = new Int32Array(6);
  /** For each array: the view that was passed last, and the copy that stood in for it, if any. */
  private readonly seen: (NumberArray | undefined)[] = [];
  private readonly copies: (NumberArray | undefined)[] = [];
  private readonly spares: (NumberArray | undefined)[] = [];
  private readonly output: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly room: Room,
    readonly run: WasmFunction,
    data: Float64Array,
  ) {
    this.output = kernel.arrays.findIndex(({ writable }) => writable);
    this.addresses[kernel.arrays.length] = data.byteOffset;
  }

  /** Makes `view` the array k, by copying it if it lies elsewhere. False if there is no room. */
  place(k: number, view: NumberArray): boolean {
    if (this.seen[k] !== view && !this.locate(k, view)) return false;
    const copy = this.copies[k];
    // The output is set in full.
    if (copy === undefined || k === this.output) return true;
    if (view.length > 16) copy.set(view);
    else for (let i = 0; i < view.length; i++) copy[i] = view[i];
    return true;
  }

  retrieve(k: number, view: NumberArray): void {
    const copy = this.copies[k];
    if (copy === undefined || !this.kernel.arrays[k].writable) return;
    if (view.length > 16 && ArrayBuffer.isView(view)) view.set(copy);
    else for (let i = 0; i < copy.length; i++) view[i] = copy[i];
  }

  private locate(k: number, view: NumberArray): boolean {
    const { type } = this.kernel.arrays[k];
    const address =
      type === 'real' && view instanceof Float64Array ? this.room.addressOf(view) : -1;
    if (address < 0 && this.spares[k]?.length !== view.length) {
      const spare = this.room.allocate(view.length);
      if (spare === undefined) return false;
      this.spares[k] =
        type === 'real' ? spare : new Int32Array(spare.buffer, spare.byteOffset, view.length);
    }
    this.seen[k] = view;
    this.copies[k] = address < 0 ? this.spares[k] : undefined;
    this.addresses[k] = address < 0 ? (this.spares[k] as NumberArray).byteOffset : address;
    return true;
  }
}

/** It works in place on SIMD vectors, with its data beside them, and copies any other vector. */
class WasmExecutable implements Executable {
  readonly backEnd: BackEnd = 'wasm';
  readonly size: number;
  private readonly module: WebAssembly.Module;
  private readonly instances: WeakMap<WebAssembly.Memory, WasmFunction> = new WeakMap();
  private readonly bindings: WeakMap<Room, Binding | undefined> = new WeakMap();
  private own: Binding | undefined = undefined;
  /** The binding for each vector that has come first in a call, until its arena is released. */
  private byVector: WeakMap<NumberArray, Binding | null> = new WeakMap();

  constructor(
    private readonly kernel: Kernel,
    private readonly code: WasmKernel,
    private readonly external: Externals,
  ) {
    this.size = code.binary.length;
    this.module = new WebAssembly.Module(code.binary);
  }

  run(
    t: number,
    a: NumberArray,
    b: NumberArray,
    c: NumberArray,
    d?: NumberArray,
    e?: NumberArray,
  ): number {
    let binding = this.byVector.get(a);
    if (binding === undefined) this.byVector.set(a, (binding = this.bindingBeside(a) ?? null));
    if (!binding || !placeAll(binding, a, b, c, d, e)) {
      if (!this.own || !placeAll(this.own, a, b, c, d, e)) {
        const lengths = [this.code.dataLength, ...[a, b, c, d, e].map((view) => view?.length ?? 0)];
        this.own = this.bind(
          privateRoom(lengths.reduce((bytes, length) => bytes + paddedBytes(length), 0)),
        );
        placeAll(this.own as Binding, a, b, c, d, e);
      }
      binding = this.own as Binding;
    }
    const at = binding.addresses;
    const status = binding.run(t, at[0], at[1], at[2], at[3], at[4], at[5]);
    binding.retrieve(1, b);
    binding.retrieve(2, c);
    if (d) binding.retrieve(3, d);
    if (e) binding.retrieve(4, e);
    return status;
  }

  private bindingBeside(vector: NumberArray): Binding | undefined {
    const arena = ArrayBuffer.isView(vector) ? arenaHolding(vector) : undefined;
    if (arena && !this.bindings.has(arena)) {
      this.bindings.set(arena, this.bind(arena));
      arena.onRelease(() => (this.byVector = new WeakMap()));
    }
    return arena && this.bindings.get(arena);
  }

  private bind(room: Room): Binding | undefined {
    const { memory } = room;
    const data = room.allocate(this.code.dataLength);
    if (data === undefined) return undefined;
    this.code.initialise(data);
    if (!this.instances.has(memory)) {
      const { exports } = new WebAssembly.Instance(this.module, {
        env: { memory, external: this.external },
      });
      this.instances.set(memory, exports.run as WasmFunction);
    }
    return new Binding(this.kernel, room, this.instances.get(memory) as WasmFunction, data);
  }
}

function placeAll(
  binding: Binding,
  a: NumberArray,
  b: NumberArray,
  c: NumberArray,
  d?: NumberArray,
  e?: NumberArray,
): boolean {
  return (
    binding.place(0, a) &&
    binding.place(1, b) &&
    binding.place(2, c) &&
    (!d || binding.place(3, d)) &&
    (!e || binding.place(4, e))
  );
}

function inWasm(kernel: Kernel, external: Externals): Executable | undefined {
  if (typeof WebAssembly === 'undefined') return undefined;
  const code = toWasm(optimise(kernel, true));
  try {
    return new WasmExecutable(kernel, code, external);
  } catch (error) {
    // A page may forbid WebAssembly, lack SIMD, or limit the size of a module.
    if (
      error instanceof WebAssembly.CompileError ||
      error instanceof RangeError ||
      error instanceof EvalError
    )
      return undefined;
    throw error;
  }
}

function inJavaScript(kernel: Kernel, external: Externals): Executable | undefined {
  const optimised = optimise(kernel, false);
  const run = toJavaScript(optimised, external) as Executable['run'] | undefined;
  return run && { backEnd: 'javascript', size: sizeOf(optimised.body), run };
}

/** The kernel from the preferred back end, or else from the other, or else `undefined`. */
export function executable(
  kernel: Kernel,
  external: Externals,
  preferred: BackEnd,
): Executable | undefined {
  const [first, second] = preferred === 'wasm' ? [inWasm, inJavaScript] : [inJavaScript, inWasm];
  return first(kernel, external) ?? second(kernel, external);
}
