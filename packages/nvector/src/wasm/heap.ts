export const PAGE_BYTES: number = 65536;

/** Below this address, a module may keep its stack during a call. */
export const STACK_END: number = 2 * PAGE_BYTES;

/** From `STACK_END` to here, the vector kernels keep their arguments during a call. */
export const RESERVED_BYTES: number = 16 * PAGE_BYTES;

/** The addresses from `start` up to `end`. */
export interface Region {
  start: number;
  end: number;
}

const heapsByBuffer: WeakMap<ArrayBufferLike, Heap> = new WeakMap();

/** A WebAssembly memory that cannot grow, so that views on it never detach. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly buffer: ArrayBuffer;
  /** No address from here on was ever handed out: those pages are zero and take up no RAM. */
  touched: number = RESERVED_BYTES;
  /** In the order of their addresses, with no two adjacent. */
  private readonly free: Region[];
  private readonly instances: WeakMap<WebAssembly.Module, WebAssembly.Exports> = new WeakMap();

  constructor(bytes: number) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.buffer = this.memory.buffer;
    this.free = [{ start: RESERVED_BYTES, end: this.buffer.byteLength }];
    heapsByBuffer.set(this.buffer, this);
  }

  /** The heap that `view` lies in, if any. */
  static holding(view: ArrayBufferView): Heap | undefined {
    return heapsByBuffer.get(view.buffer);
  }

  get empty(): boolean {
    return this.largestGap === this.buffer.byteLength - RESERVED_BYTES;
  }

  get largestGap(): number {
    let largest = 0;
    for (const { start, end } of this.free) largest = Math.max(largest, end - start);
    return largest;
  }

  /** The lowest free region of that size, so that one solve after another uses the same pages. */
  take(bytes: number): Region | undefined {
    const index = this.free.findIndex(({ start, end }) => end - start >= bytes);
    if (index < 0) return undefined;
    const gap = this.free[index];
    const region = { start: gap.start, end: gap.start + bytes };
    gap.start = region.end;
    if (gap.start === gap.end) this.free.splice(index, 1);
    return region;
  }

  giveBack({ start, end }: Region): void {
    const { free } = this;
    let index = 0;
    while (index < free.length && free[index].end < start) index++;
    while (index < free.length && free[index].start <= end) {
      const [neighbour] = free.splice(index, 1);
      start = Math.min(start, neighbour.start);
      end = Math.max(end, neighbour.end);
    }
    free.splice(index, 0, { start, end });
  }

  /** The exports of the one instance of `module` on this memory. */
  exportsOf(module: WebAssembly.Module): WebAssembly.Exports {
    let exports = this.instances.get(module);
    if (exports === undefined) {
      exports = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports;
      this.instances.set(module, exports);
    }
    return exports;
  }
}
