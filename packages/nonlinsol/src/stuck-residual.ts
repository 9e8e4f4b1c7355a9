import type { RunContext } from '@gnomon-ode/core';

/** An entry that a correction changes by less than this share was not reached by it. */
const UNCHANGED: number = 0.05;
/** A correction below this share of its component may have been lost in rounding. */
const ROUNDING: number = 16 * Number.EPSILON;

/**
 * Finds the entries of a residual that a Newton correction leaves as they were. They are
 * those of components that J holds to be stiff, and that no longer are. Their corrections are tiny,
 * and the norm of the residual may fall all the same, with the components that are still stiff.
 */
export class StuckResidual<V> {
  /** For the residual from before the correction. */
  readonly before: V;
  /** Room for the entries of vectors that cannot be indexed. */
  private readonly copies: Float64Array[] = [];

  constructor(private readonly context: RunContext<V>) {
    this.before = context.space.create();
  }

  /**
   * The norm of the entries of `after` that are still as `before`; on many ranks, the largest share
   * of one. Given the `correction` to the state `y`, those that it hardly moved do not count.
   */
  measure(after: V, correction?: V, y?: V): number {
    const { space, weights } = this.context;
    const old = this.entries(this.before, 0);
    const now = this.entries(after, 1);
    const weight = this.entries(weights, 2);
    const moves = correction && this.entries(correction, 3);
    const state = y && this.entries(y, 4);
    let squares = 0;
    for (let i = 0; i < old.length; i++) {
      if (!(Math.abs(now[i] - old[i]) < UNCHANGED * Math.abs(old[i]))) continue;
      if (moves && state && Math.abs(moves[i]) <= ROUNDING * Math.abs(state[i])) continue;
      squares += (now[i] * weight[i]) ** 2;
    }
    const largest = space.maximum(squares);
    return largest === 0 ? 0 : Math.sqrt(largest / space.globalLength);
  }

  private entries(x: V, slot: number): Float64Array {
    const { space } = this.context;
    if (space.flat) return x as Float64Array;
    const copy = (this.copies[slot] ??= new Float64Array(space.length));
    space.read(x, copy);
    return copy;
  }
}
