import {
  ADDRESSES_AT,
  assemble,
  type Kernel,
  MAX_INPUTS,
  type PreparedKernel,
  SCALARS_AT,
} from './assembler.js';
import type { Heap } from './heap.js';

/** What all the spaces on one heap share. No call is interrupted by another. */
export interface Workbench {
  /** By formula. */
  readonly kernels: (Kernel | undefined)[];
  readonly prepared: (PreparedKernel | undefined)[];
  readonly scalars: Float64Array;
  readonly addresses: Int32Array;
}

const modules: Map<number, WebAssembly.Module> = new Map();
const workbenches: WeakMap<Heap, Workbench> = new WeakMap();

export function workbenchOf(heap: Heap): Workbench {
  const known = workbenches.get(heap);
  if (known) return known;
  const workbench = {
    kernels: [],
    prepared: [],
    scalars: new Float64Array(heap.buffer, SCALARS_AT, MAX_INPUTS),
    addresses: new Int32Array(heap.buffer, ADDRESSES_AT, MAX_INPUTS + 1),
  };
  workbenches.set(heap, workbench);
  return workbench;
}

function link(heap: Heap, formulaId: number, prepared: boolean): unknown {
  const key = prepared ? -formulaId : formulaId;
  const module = modules.get(key) ?? new WebAssembly.Module(assemble(formulaId, prepared));
  modules.set(key, module);
  return heap.exportsOf(module).run;
}

/** The kernel of a formula on that heap, which is assembled when first asked for. */
export function kernelOf(heap: Heap, formulaId: number): Kernel {
  return (workbenchOf(heap).kernels[formulaId] ??= link(heap, formulaId, false) as Kernel);
}

/** The same for the prepared form of a combination. */
export function preparedKernelOf(heap: Heap, formulaId: number): PreparedKernel {
  return (workbenchOf(heap).prepared[formulaId] ??= link(heap, formulaId, true) as PreparedKernel);
}
