import { assemble } from './assembler.js';
import { DOT } from './formulas.js';
import { Heap, PAGE_BYTES, RESERVED_BYTES } from './heap.js';

/*
 * Every memory costs gigabytes of address space, so small arenas share one. This is the only state
 * that outlives a solve, and no result depends on it. Only the newest heap is held: an older one
 * is garbage as soon as its views are, whether or not its arenas were released.
 */
let shared: Heap | undefined;
let supported: boolean | undefined;

const MIB: number = 2 ** 20;
const SMALLEST_HEAP: number = 32 * MIB;
const LARGEST_SHARED_HEAP: number = 256 * MIB;
const LARGEST_HEAP: number = 4096 * MIB - PAGE_BYTES;
/** An idle heap is kept for the next solve only if it has used no more than this. */
const LARGEST_IDLE_USE: number = 64 * MIB;

/** Whether WebAssembly exists, has SIMD, may be compiled here, and can get a memory at all. */
function isSupported(): boolean {
  if (typeof WebAssembly === 'undefined') return false;
  try {
    if (supported === undefined) {
      shared = new Heap(SMALLEST_HEAP);
      shared.exportsOf(new WebAssembly.Module(assemble(DOT)));
      supported = true;
    }
  } catch {
    shared = undefined;
    supported = false;
  }
  return supported;
}

/** A heap of that size, or of a smaller one if the system refuses. */
function newHeap(bytes: number): Heap | undefined {
  for (let size = Math.min(bytes, LARGEST_HEAP); size >= SMALLEST_HEAP; size /= 4) {
    try {
      return new Heap(size);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

/** A heap with room for `bytes` twice over, or failing that the best to be had. */
export function heapFor(bytes: number): Heap | undefined {
  if (!isSupported()) return undefined;
  if (shared !== undefined && shared.largestGap >= 2 * bytes) return shared;
  const needed = 2 * bytes + RESERVED_BYTES;
  if (needed > LARGEST_SHARED_HEAP) return newHeap(needed) ?? shared;
  shared = newHeap(Math.min(Math.max(8 * bytes, SMALLEST_HEAP), LARGEST_SHARED_HEAP)) ?? shared;
  return shared;
}

/** Leaves a large heap to the garbage collector once its last arena is released. */
export function retireIfIdle(heap: Heap): void {
  if (heap === shared && heap.touched > LARGEST_IDLE_USE && heap.empty) shared = undefined;
}
