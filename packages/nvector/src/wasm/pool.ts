import { assemble } from './assembler.js';
import { DOT } from './formulas.js';
import { Heap, PAGE_BYTES, RESERVED_BYTES } from './heap.js';

interface Spare {
  readonly heap: Heap;
  /** How many more arenas may pass it over. */
  patience: number;
}

/*
 * Every memory costs gigabytes of address space, so small arenas share one. This is the only state
 * that outlives a solve, and no result depends on it. Only the newest heap is held: an older one
 * is garbage as soon as its views are, whether or not its arenas were released.
 */
let shared: Heap | undefined;
/**
 * Large idle heaps, oldest first: new pages cost more than a short solve. They are held weakly,
 * and, because a weak reference holds until the program yields, for only a few more arenas.
 */
let spares: WeakRef<Spare[]> | undefined;
let supported: boolean | undefined;

const MIB: number = 2 ** 20;
const SMALLEST_HEAP: number = 32 * MIB;
const LARGEST_SHARED_HEAP: number = 256 * MIB;
const LARGEST_HEAP: number = 4096 * MIB - PAGE_BYTES;
/** An idle heap stays the shared one only if it has used no more than this. */
const LARGEST_IDLE_USE: number = 64 * MIB;
/** One for vectors and one for matrices. */
const MOST_SPARES: number = 2;
const PATIENCE: number = 8;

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
  for (let size = bytes; size >= SMALLEST_HEAP; size /= 4) {
    try {
      return new Heap(size);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

/** An idle heap of that size or up to twice it. Any other comes nearer to being dropped. */
function takeSpare(bytes: number): Heap | undefined {
  const list = spares?.deref();
  if (list === undefined) return undefined;
  const fits = ({ heap: { buffer } }: Spare): boolean =>
    buffer.byteLength >= bytes && buffer.byteLength <= 2 * bytes;
  const index = list.findIndex(fits);
  const taken = index < 0 ? undefined : list.splice(index, 1)[0].heap;
  for (const spare of list) spare.patience--;
  while (list.length > 0 && list[0].patience <= 0) list.shift();
  if (list.length === 0) spares = undefined;
  return taken;
}

/** A heap with room for `bytes` twice over, or failing that the best to be had. */
export function heapFor(bytes: number): Heap | undefined {
  if (!isSupported()) return undefined;
  const hasRoom = shared !== undefined && shared.largestGap >= 2 * bytes;
  const needed = 2 * bytes + RESERVED_BYTES;
  const alone = needed > LARGEST_SHARED_HEAP;
  const size = alone
    ? Math.min(needed, LARGEST_HEAP)
    : Math.min(Math.max(8 * bytes, SMALLEST_HEAP), LARGEST_SHARED_HEAP);
  const heap = takeSpare(hasRoom ? 0 : size) ?? (hasRoom ? shared : newHeap(size)) ?? shared;
  if (!alone) shared = heap;
  return heap;
}

/** Sets a large heap aside once its last arena is released. */
export function retireIfIdle(heap: Heap): void {
  const large = heap.touched > LARGEST_IDLE_USE || heap.buffer.byteLength > LARGEST_SHARED_HEAP;
  if (!large || !heap.empty) return;
  if (heap === shared) shared = undefined;
  const list = spares?.deref() ?? [];
  if (list.push({ heap, patience: PATIENCE }) > MOST_SPARES) list.shift();
  spares = new WeakRef(list);
}
