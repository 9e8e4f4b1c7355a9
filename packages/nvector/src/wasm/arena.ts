import { check } from '@gnomon-ode/core/internal';
import { Heap, type Region } from './heap.js';
import { heapFor, retireIfIdle } from './pool.js';

/** A share of one WebAssembly memory. Its views never detach. */
export interface Arena {
  /** A view of `length` zeros on a 64-byte boundary, or `undefined` if the memory is full. */
  allocate(length: number): Float64Array | undefined;
  /** The address of `view` in this memory, or -1 if it lies elsewhere. */
  addressOf(view: ArrayBufferView): number;
  /**
   * The exports of `module` on this memory, which it imports as `env.memory`. Other modules use
   * the same memory, so it must have no static data; it may use the first 128 KiB during a call.
   */
  exportsOf(module: WebAssembly.Module): WebAssembly.Exports;
  /** Gives the memory to later arenas. The views must not be used again. */
  release(): void;
}

const LINE_BYTES: number = 64;

/** An odd number of cache lines, so that the same entries of many vectors use different sets. */
export function footprint(length: number): number {
  const lines = Math.ceil((8 * length) / LINE_BYTES);
  return (lines % 2 === 0 ? lines + 1 : lines) * LINE_BYTES;
}

const arenasByHeap: WeakMap<Heap, Set<HeapArena>> = new WeakMap();

export class HeapArena implements Arena {
  private readonly regions: Region[] = [];
  /** Finding a view here is several times quicker than reading its `buffer` and `byteOffset`. */
  private readonly addresses: Map<ArrayBufferView, number> = new Map();
  private next: number = 0;
  private end: number = 0;
  private released: boolean = false;
  private readonly listeners: (() => void)[] = [];

  private constructor(
    readonly heap: Heap,
    private readonly regionBytes: number,
  ) {
    this.extend(regionBytes);
    arenasByHeap.set(heap, (arenasByHeap.get(heap) ?? new Set<HeapArena>()).add(this));
  }

  static open(bytes: number): HeapArena | undefined {
    const regionBytes = footprint(bytes / 8);
    const heap = heapFor(regionBytes);
    return heap && new HeapArena(heap, regionBytes);
  }

  get memory(): WebAssembly.Memory {
    return this.heap.memory;
  }

  /** For those who keep something in this arena, so that they let go of it. */
  onRelease(listener: () => void): void {
    this.listeners.push(listener);
  }

  holds(address: number): boolean {
    return this.regions.some(({ start, end }) => address >= start && address < end);
  }

  allocate(length: number): Float64Array | undefined {
    const { heap } = this;
    const bytes = footprint(length);
    if (this.released) return undefined;
    if (this.next + bytes > this.end) {
      if (!this.extend(Math.max(bytes, this.regionBytes)) && !this.extend(bytes)) return undefined;
    }
    const view = new Float64Array(heap.buffer, this.next, length);
    if (this.next < heap.touched) view.fill(0);
    this.addresses.set(view, this.next);
    this.next += bytes;
    heap.touched = Math.max(heap.touched, this.next);
    return view;
  }

  addressOf(view: ArrayBufferView): number {
    return this.addresses.get(view) ?? (view.buffer === this.heap.buffer ? view.byteOffset : -1);
  }

  exportsOf(module: WebAssembly.Module): WebAssembly.Exports {
    return this.heap.exportsOf(module);
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    arenasByHeap.get(this.heap)?.delete(this);
    for (const listener of this.listeners.splice(0)) listener();
    for (const region of this.regions.splice(0)) this.heap.giveBack(region);
    retireIfIdle(this.heap);
  }

  private extend(bytes: number): boolean {
    const region = this.heap.take(bytes);
    if (region === undefined) return false;
    this.regions.push(region);
    this.next = region.start;
    this.end = region.end;
    return true;
  }
}

/**
 * Sets aside about `bytes` of WebAssembly memory, which take up no RAM until they are used. It can
 * usually give more. Returns `undefined` where WebAssembly SIMD is missing or forbidden.
 */
export function openArena(bytes: number): Arena | undefined {
  check.nonNegative(bytes, 'bytes');
  return HeapArena.open(bytes);
}

/** The arena that a view lies in, if any. */
export function arenaHolding(view: ArrayBufferView): HeapArena | undefined {
  const heap = Heap.holding(view);
  for (const arena of (heap && arenasByHeap.get(heap)) ?? [])
    if (arena.holds(view.byteOffset)) return arena;
  return undefined;
}
