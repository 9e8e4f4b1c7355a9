/** A part of a WebAssembly memory that a kernel can take arrays from. */
export interface Room {
  readonly memory: WebAssembly.Memory;
  /** Zeros, or `undefined` if there is no room left. */
  allocate(length: number): Float64Array | undefined;
  /** The address of a view in this memory, or −1. */
  addressOf(view: ArrayBufferView): number;
}

const PAGE_BYTES: number = 65536;
const SMALLEST_MEMORY: number = 16 * PAGE_BYTES;

/** Each memory costs gigabytes of address space, so kernels share one until it is full. */
let shared: { memory: WebAssembly.Memory; used: number } | undefined;

/** Room of a kernel's own, for vectors that must be copied. It goes when its last user does. */
export function privateRoom(bytes: number): Room {
  let pool = shared;
  if (pool === undefined || pool.used + bytes > pool.memory.buffer.byteLength) {
    const pages = Math.ceil(Math.max(bytes, SMALLEST_MEMORY) / PAGE_BYTES);
    pool = { memory: new WebAssembly.Memory({ initial: pages, maximum: pages }), used: 0 };
    if (bytes < SMALLEST_MEMORY) shared = pool;
  }
  const { memory } = pool;
  let next = pool.used;
  const end = (pool.used += bytes);
  return {
    memory,
    allocate(length) {
      if (next + paddedBytes(length) > end) return undefined;
      next += paddedBytes(length);
      return new Float64Array(memory.buffer, next - paddedBytes(length), length);
    },
    addressOf: () => -1,
  };
}

export function paddedBytes(length: number): number {
  return 16 * Math.ceil(length / 2);
}
