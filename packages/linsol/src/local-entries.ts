import type { StepFailure, VectorSpace } from '@gnomon-ode/core';

/** This process's entries of a vector as an array: the vector itself, if the space is flat. */
export class LocalEntries<V> {
  private readonly buffer: Float64Array | undefined;

  constructor(private readonly space: VectorSpace<V>) {
    this.buffer = space.flat ? undefined : new Float64Array(space.length);
  }

  /** The entries of `x`, valid until the next call. */
  open(x: V): Float64Array {
    if (this.buffer === undefined) return x as Float64Array;
    this.space.read(x, this.buffer);
    return this.buffer;
  }

  /** Makes changes to the opened entries count for `x`. */
  commit(x: V): void {
    if (this.buffer !== undefined) this.space.write(x, this.buffer);
  }
}

/** Whether more than one rank holds entries. Collective. */
export function isDistributed<V>(space: VectorSpace<V>): boolean {
  return space.maximum(space.globalLength - space.length) > 0;
}

/** `failure` on every rank, if any rank is not `fine`. */
export function agree<V>(
  space: VectorSpace<V>,
  fine: boolean,
  failure: StepFailure,
): StepFailure | undefined {
  return space.maximum(fine ? 0 : 1) === 0 ? undefined : failure;
}
