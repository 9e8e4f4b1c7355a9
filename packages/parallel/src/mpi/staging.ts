import type { Mpi, Pinned } from './library.js';

/**
 * The most numbers in one MPI message (8 MiB). Longer arrays go in pieces, because koffi allocates
 * less than 2 GiB at a time and MPI counts in 32 bits.
 */
export const PIECE: number = 2 ** 20;
const SMALLEST_BLOCK: number = 128;

/** Where a received piece lies, and where it belongs. */
type Delivery = readonly [from: Float64Array, to: Float64Array, at: number];

/** The memory that MPI reads and writes during one transfer. The next transfer uses it again. */
export class Staging {
  private readonly blocks: Pinned[] = [];
  private readonly deliveries: Delivery[] = [];
  /** The block that is being filled, and how many of its numbers are taken. */
  private current: number = 0;
  private used: number = 0;

  constructor(private readonly mpi: Mpi) {}

  clear(): void {
    this.current = this.used = this.deliveries.length = 0;
  }

  /** The address of a copy of these numbers. */
  outgoing(values: Float64Array): bigint {
    const at = this.reserve(values.length);
    const { numbers, address } = this.blocks[this.current];
    numbers.set(values, at);
    return address + BigInt(8 * at);
  }

  /** The address of room for `count` numbers, which `deliver` copies to `target` from `start` on. */
  incoming(count: number, target: Float64Array, start: number): bigint {
    const at = this.reserve(count);
    const { numbers, address } = this.blocks[this.current];
    this.deliveries.push([numbers.subarray(at, at + count), target, start]);
    return address + BigInt(8 * at);
  }

  deliver(): void {
    for (const [from, to, at] of this.deliveries) to.set(from, at);
    this.clear();
  }

  free(): void {
    for (const block of this.blocks.splice(0)) block.free();
  }

  private reserve(count: number): number {
    const { blocks } = this;
    for (; this.current < blocks.length; this.current++, this.used = 0) {
      if (this.used + count <= blocks[this.current].numbers.length) break;
    }
    if (this.current === blocks.length) {
      const doubled = 2 * (blocks.at(-1)?.numbers.length ?? SMALLEST_BLOCK);
      blocks.push(this.mpi.pin(Math.max(count, Math.min(doubled, PIECE))));
    }
    this.used += count;
    return this.used - count;
  }
}
