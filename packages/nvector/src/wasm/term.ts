import { InputError, type TermFunction } from '@gnomon-ode/core';
import { check, isRecord } from '@gnomon-ode/core/internal';
import { Heap } from './heap.js';

/** How to link the module of a `wasmTerm`. */
export interface WasmTermOptions {
  /** The exported function. The default is `rhs`. */
  name?: string;
  /** Whatever the module imports beside `env.memory`, such as parameters or `Math.sin`. */
  imports?: WebAssembly.Imports;
}

type CompiledTerm = (t: number, y: number, ydot: number, length: number) => void;

/** In a memory of its own, the module has this much below the copies of y and ydot. */
const MODULE_BYTES: number = 4 * 2 ** 20;

function link(
  module: WebAssembly.Module,
  { name = 'rhs', imports = {} }: WasmTermOptions,
  heap: Heap,
): CompiledTerm {
  let exports: WebAssembly.Exports;
  try {
    const env = { ...imports.env, memory: heap.memory };
    exports = new WebAssembly.Instance(module, { ...imports, env }).exports;
  } catch (cause) {
    throw new InputError('module', `cannot be linked: ${String(cause)}`, { cause });
  }
  check.oneOf(...Object.keys(exports).filter((key) => typeof exports[key] === 'function'))(
    name,
    'name',
  );
  return exports[name] as CompiledTerm;
}

function checkModule(module: WebAssembly.Module): void {
  if (typeof WebAssembly === 'undefined') {
    throw new InputError(
      'module',
      'WebAssembly is not available here: write the term in JavaScript.',
    );
  }
  check.expecting('a WebAssembly.Module', (value) => value instanceof WebAssembly.Module)(
    module,
    'module',
  );
  const importsMemory = WebAssembly.Module.imports(module).some(
    (entry) => entry.kind === 'memory' && entry.module === 'env' && entry.name === 'memory',
  );
  if (!importsMemory) throw new InputError('module', 'must import its memory as env.memory.');
}

/**
 * A term from a WebAssembly function `(t: f64, y: i32, ydot: i32, length: i32)`, whose module
 * imports `env.memory`. It works on SIMD vectors in place. Other vectors are copied in and out, as
 * all are if the module has static data, which a memory shared with others could not keep.
 */
export function wasmTerm(module: WebAssembly.Module, options: WasmTermOptions = {}): TermFunction {
  checkModule(module);
  check.fields({ name: check.text, imports: check.expecting('an object', isRecord) })(
    options,
    'options',
  );
  const linked = new WeakMap<Heap, CompiledTerm>();
  const termOn = (heap: Heap): CompiledTerm => {
    const term = linked.get(heap) ?? link(module, options, heap);
    linked.set(heap, term);
    return term;
  };
  let own = new Heap(MODULE_BYTES);
  termOn(own);
  const hasStaticData = new Int32Array(own.buffer).findIndex((word) => word !== 0) >= 0;
  let copies: readonly Float64Array[] = [];

  return (t, y, ydot) => {
    const n = y.length;
    const heap = hasStaticData ? undefined : Heap.holding(y);
    if (heap !== undefined && ydot.buffer === heap.buffer) {
      termOn(heap)(t, y.byteOffset, ydot.byteOffset, n);
      return;
    }
    if (copies[0]?.length !== n) {
      if (own.buffer.byteLength < MODULE_BYTES + 16 * n) own = new Heap(MODULE_BYTES + 16 * n);
      copies = [0, 8 * n].map((offset) => new Float64Array(own.buffer, MODULE_BYTES + offset, n));
    }
    copies[0].set(y);
    copies[1].fill(0);
    termOn(own)(t, MODULE_BYTES, MODULE_BYTES + 8 * n, n);
    ydot.set(copies[1]);
  };
}
