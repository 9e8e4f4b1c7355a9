import type { Archive, StepperContext } from '@gnomon-ode/core';
import { fillProbe, powerIteration } from '@gnomon-ode/core/internal';

/** The size of a probe, in tolerances. */
const REACH: number = 0.1;
/** Its least size as a share of y, which keeps it clear of rounding. */
const LEAST_SHARE: number = 1e-9;
/** Beyond this angle from the real axis, a mode rings for more than a period. */
const OSCILLATORY_ANGLE: number = (70 * Math.PI) / 180;
/** A spread of eigenvalues pulls the estimate of their angle towards the real axis by about this. */
const ANGLE_MARGIN: number = 0.2;

interface Workspace<V> {
  /** The iterate, in units of the tolerance. */
  readonly direction: V;
  readonly slope: V;
  readonly moved: V;
  /** The iterate of two rounds before the end. */
  readonly earlier: V;
}

/** The dominant eigenvalue λ of ∂y'/∂y, by power iteration on finite differences. */
export class DominantEigenvalue<V> {
  /** |λ| at the last estimate. It is NaN if f was not valid near y. */
  radius: number = NaN;
  /** The angle between λ and the real axis, from 0 to π / 2. */
  angle: number = 0;
  private lazyVectors: Workspace<V> | undefined = undefined;
  private warm: boolean = false;

  constructor(private readonly context: StepperContext<V>) {}

  get isOscillatory(): boolean {
    return this.angle > OSCILLATORY_ANGLE;
  }

  /** The angle to assume for stability. */
  get widestAngle(): number {
    return Math.min(this.angle + ANGLE_MARGIN, Math.PI / 2);
  }

  /** Goes on from the last estimate, for three evaluations, and returns the radius. */
  refresh(t: number, y: V): number {
    return (this.radius = this.warm ? this.iterate(t, y, 2) : this.measure(t, y));
  }

  /** Starts afresh, and so also finds a mode that has only now become the fastest. */
  measure(t: number, y: V): number {
    fillProbe(this.context.space, this.vectors.direction);
    return (this.radius = this.iterate(t, y, 5));
  }

  persist(archive: Archive<V>): void {
    if (!archive.flag('probed', this.lazyVectors !== undefined)) return;
    const own = archive.section('radius');
    this.warm = own.flag('warm', this.warm);
    this.radius = own.number('radius', this.radius);
    this.angle = own.number('angle', this.angle);
    own.vector('direction', this.vectors.direction);
  }

  private get vectors(): Workspace<V> {
    const { space } = this.context;
    return (this.lazyVectors ??= {
      direction: space.create(),
      slope: space.create(),
      moved: space.create(),
      earlier: space.create(),
    });
  }

  private iterate(t: number, y: V, iterations: number): number {
    const { direction, slope, moved, earlier } = this.vectors;
    const { space, weights, rhs, terms, mass } = this.context;
    if (terms.length === 1 && terms[0].spectralRadius && !mass) {
      return space.maximum(terms[0].spectralRadius(t, y));
    }
    // The length of a vector is its root mean square times the root of its size.
    const reach = Math.max(REACH, LEAST_SHARE * space.norm(y, weights)) * space.globalLength ** 0.5;
    rhs(t, y, slope);
    let roundsLeft = iterations;
    const map = (v: V, scale: number): void => {
      if (roundsLeft-- === 2) space.linearSum(earlier, scale, v, 0, v);
      space.divide(moved, v, weights);
      space.linearSum(moved, 1, y, reach * scale, moved);
      rhs(t, moved, v);
      space.linearSum(v, 1, v, -1, slope);
      space.multiply(v, v, weights);
    };
    const rounds = { least: iterations, most: iterations, agreement: 0 };
    const radius = powerIteration(space, direction, map, rounds) / reach;
    this.warm = radius > 0;
    // Two rounds turn the iterate by twice the angle. On either axis that holds in any scaling.
    const cosine = this.warm ? space.dot(direction, earlier) : 1;
    this.angle = Math.acos(Math.max(-1, Math.min(cosine, 1))) / 2;
    return radius;
  }
}
