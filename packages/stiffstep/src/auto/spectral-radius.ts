import type { Archive, StepperContext } from '@gnomon-ode/core';
import { fillProbe, powerIteration } from '@gnomon-ode/core/internal';

/** The size of a probe, in tolerances. */
const REACH: number = 0.1;
/** Its least size as a share of y, which keeps it clear of rounding. */
const LEAST_SHARE: number = 1e-9;

/** The size of the dominant eigenvalue of ∂y'/∂y, by power iteration on differences. */
export class DominantEigenvalue<V> {
  /** The iterate, in units of the tolerance. */
  private readonly direction: V;
  private readonly slope: V;
  private readonly moved: V;
  private warm: boolean = false;

  constructor(private readonly context: StepperContext<V>) {
    const { space } = context;
    this.direction = space.create();
    this.slope = space.create();
    this.moved = space.create();
  }

  /** Goes on from the last estimate, for three evaluations. It is NaN if f is not valid near y. */
  refresh(t: number, y: V): number {
    return this.warm ? this.iterate(t, y, 2) : this.measure(t, y);
  }

  /** Starts afresh, and so also finds a mode that has only now become the fastest. */
  measure(t: number, y: V): number {
    fillProbe(this.context.space, this.direction);
    return this.iterate(t, y, 5);
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    archive.vector('direction', this.direction);
  }

  private iterate(t: number, y: V, iterations: number): number {
    const { direction, slope, moved } = this;
    const { space, weights, rhs, terms, mass } = this.context;
    if (terms.length === 1 && terms[0].spectralRadius && !mass) {
      return space.maximum(terms[0].spectralRadius(t, y));
    }
    // The length of a vector is its root mean square times the root of its size.
    const reach = Math.max(REACH, LEAST_SHARE * space.norm(y, weights)) * space.globalLength ** 0.5;
    rhs(t, y, slope);
    const map = (v: V, scale: number): void => {
      space.divide(moved, v, weights);
      space.linearSum(moved, 1, y, reach * scale, moved);
      rhs(t, moved, v);
      space.linearSum(v, 1, v, -1, slope);
      space.multiply(v, v, weights);
    };
    const rounds = { least: iterations, most: iterations, agreement: 0 };
    const radius = powerIteration(space, direction, map, rounds) / reach;
    this.warm = radius > 0;
    return radius;
  }
}
