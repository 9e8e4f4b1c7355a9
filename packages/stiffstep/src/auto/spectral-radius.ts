import type { Archive, StepperContext } from '@gnomon-ode/core';
import { fillIrregularly } from '../irregular-vector.js';

/** The size of a probe, in tolerances. */
const REACH: number = 0.1;
/** Its least size as a share of y, which keeps it clear of rounding. */
const LEAST_SHARE: number = 1e-9;

/** The size of the dominant eigenvalue of ∂y'/∂y, by power iteration on differences. */
export class SpectralRadius<V> {
  /** The iterate, in units of the tolerance. */
  private readonly direction: V;
  private readonly slope: V;
  private readonly moved: V;
  private readonly change: V;
  private warm: boolean = false;

  constructor(private readonly context: StepperContext<V>) {
    const { space } = context;
    this.direction = space.create();
    this.slope = space.create();
    this.moved = space.create();
    this.change = space.create();
  }

  /** Goes on from the last estimate, for three evaluations. It is NaN if f is not valid near y. */
  refresh(t: number, y: V): number {
    return this.warm ? this.iterate(t, y, 2) : this.measure(t, y);
  }

  /** Starts afresh, and so also finds a mode that has only now become the fastest. */
  measure(t: number, y: V): number {
    fillIrregularly(this.context.space, this.direction);
    return this.iterate(t, y, 5);
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    archive.vector('direction', this.direction);
  }

  private iterate(t: number, y: V, iterations: number): number {
    const { direction, slope, moved, change } = this;
    const { space, weights, rhs, terms, mass } = this.context;
    if (terms.length === 1 && terms[0].spectralRadius && !mass) {
      return space.maximum(terms[0].spectralRadius(t, y));
    }
    const reach = Math.max(REACH, LEAST_SHARE * space.norm(y, weights));
    rhs(t, y, slope);
    space.divide(change, direction, weights);
    let size = space.norm(change, weights);
    let growth = 0;
    let lastGrowth = 0;
    for (let i = 0; i < iterations && size > 0; i++) {
      space.linearSum(moved, 1, y, reach / size, change);
      rhs(t, moved, change);
      space.linearSum(change, 1, change, -1, slope);
      size = space.norm(change, weights);
      lastGrowth = growth;
      growth = size / reach;
    }
    space.multiply(direction, change, weights);
    this.warm = size > 0 && size < Infinity;
    // For a complex pair, single products stretch by turns too much and too little.
    return Math.sqrt(growth * lastGrowth);
  }
}
