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
  private stuck: V | undefined = undefined;
  /** Room for the entries of vectors that cannot be indexed. */
  private readonly copies: Float64Array[] = [];

  constructor(private readonly context: RunContext<V>) {
    this.before = context.space.create();
  }

  /**
   * The norm of the entries of `after` that are still as `before`. Given the `correction` to the
   * state `y`, those that it hardly moved do not count.
   */
  measure(after: V, correction?: V, y?: V): number {
    const { space, weights } = this.context;
    const old = this.entries(this.before, 0);
    const now = this.entries(after, 1);
    const moves = correction && this.entries(correction, 2);
    const state = y && this.entries(y, 3);
    const stuck = (this.stuck ??= space.create());
    const kept = space.flat ? (stuck as Float64Array) : now;
    for (let i = 0; i < old.length; i++) {
      const unchanged = Math.abs(now[i] - old[i]) < UNCHANGED * Math.abs(old[i]);
      const rounded = moves && state && Math.abs(moves[i]) <= ROUNDING * Math.abs(state[i]);
      kept[i] = unchanged && !rounded ? now[i] : 0;
    }
    if (!space.flat) space.write(stuck, kept);
    // The space's own norm does not depend on how the entries are divided among ranks.
    return space.norm(stuck, weights);
  }

  private entries(x: V, slot: number): Float64Array {
    const { space } = this.context;
    if (space.flat) return x as Float64Array;
    const copy = (this.copies[slot] ??= new Float64Array(space.length));
    space.read(x, copy);
    return copy;
  }
}
