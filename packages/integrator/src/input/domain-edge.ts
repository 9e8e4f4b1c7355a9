import type { Archive, Derivative, VectorSpace } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';

/** How many `atol` a component may lie beyond zero. One component can exceed an RMS error norm. */
const REACH: number = 10;

/**
 * Continues the terms a little beyond zero, where square roots, fractional powers and logarithms
 * end. From a state with a zero, some stage is negative at every step size, so retrying cannot
 * help. A term that gives NaN is therefore called again, with tiny entries set to zero.
 */
export class DomainEdge<V> {
  /** Whether results are checked, which takes a pass over each. */
  active: boolean = false;
  /** A step has needed it, so it stays active. */
  private needed: boolean = false;
  private helped: boolean = false;
  private clipped: V | undefined = undefined;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly atol: number | ArrayLike<number>,
  ) {}

  /** Checks the calls from now until `settle`. */
  tryOut(): void {
    this.active = true;
    this.helped = false;
  }

  /** Ends a trial. It stays active if it helped and `keep` is set. */
  settle(keep: boolean): void {
    this.active = this.needed ||= keep && this.helped;
  }

  /** Calls the term, and repeats a call that gave NaN on either side of zero. */
  evaluate(call: Derivative<V>, t: number, y: V, out: V): void {
    const { space } = this;
    if (space.rank !== undefined) {
      // Ranks must repeat a call together, and a preconditioner may send no messages to agree.
      this.helped = true;
      return call(t, this.clip(y, -1) ?? y, out);
    }
    call(t, y, out);
    if (!Number.isNaN(space.dot(out, out))) return;
    for (const side of [-1, 1]) {
      const clipped = this.clip(y, side);
      if (clipped === undefined) continue;
      call(t, clipped, out);
      if (Number.isNaN(space.dot(out, out))) continue;
      this.helped = true;
      return;
    }
  }

  persist(archive: Archive<V>): void {
    this.active = this.needed = archive.flag('needed', this.needed);
  }

  /** A copy of `y` with zeros for its tiny entries of this sign, if it has any. */
  private clip(y: V, side: number): V | undefined {
    const { space, atol } = this;
    const values = space.flat ? (y as Float64Array) : toArray(space, y);
    const isTiny = (value: number, i: number): boolean =>
      side * value > 0 && side * value <= REACH * (typeof atol === 'number' ? atol : atol[i]);
    if (!values.some(isTiny)) return undefined;
    this.clipped ??= space.create();
    space.write(
      this.clipped,
      values.map((value, i) => (isTiny(value, i) ? 0 : value)),
    );
    return this.clipped;
  }
}
