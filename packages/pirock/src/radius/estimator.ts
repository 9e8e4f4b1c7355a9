import type { Archive, Derivative, RunContext, Tolerance } from '@gnomon-ode/core';
import { euclideanNorm } from '@gnomon-ode/core/internal';
import { createNoise, WarmIteration } from './power-iteration.js';

/** Three vectors that may be overwritten. */
export type Scratch<V> = readonly [V, V, V, ...V[]];

const SAFETY: number = 1.2;
/** No probe moves an entry by more than this share of it, plus its absolute tolerance. */
const LARGEST_SHARE: number = 1e-3;
/** Small entries may hide the others once their reach is shorter by this factor. */
const UNEVEN: number = 30;
/** With it, error weights are 1 / |y|. */
const RECIPROCAL: Tolerance<never> = { rtol: 1, atol: 1e-300 };

/**
 * Estimates the spectral radius of J = ∂f/∂y from differences of f.
 *
 * Probes move the entries by S v, where the diagonal S is even but for entries so small that this
 * would change the slope of f. S⁻¹ J S has the eigenvalues of J, but where a large entry feeds a
 * tiny one, as at the foot of a front, the iteration loses the large entries in round-off. So an
 * uneven S gets a second iteration, on J S alone, in which the small entries stand still.
 */
export class RadiusEstimator<V> {
  private readonly ofAll: WarmIteration<V>;
  private readonly ofLarge: WarmIteration<V>;
  /** The diagonal of S. */
  private readonly reach: V;
  private readonly ceiling: Tolerance<V> = { rtol: LARGEST_SHARE, atol: 0 };
  /** The reach of the large entries. */
  private even: number = 0;
  private t: number = 0;

  /** @param scratch Gives the vectors for the centre of the probes, f there, and a probe. */
  constructor(
    private readonly context: RunContext<V>,
    private readonly f: Derivative<V>,
    private readonly scratch: () => Scratch<V>,
  ) {
    const { space } = context;
    const noise = createNoise(space);
    this.reach = space.create();
    this.ofAll = new WarmIteration(space, noise, (v, scale) => {
      this.respond(v, scale);
      space.divide(v, v, this.reach);
    });
    this.ofLarge = new WarmIteration(space, noise, (v, scale) => {
      this.respond(v, scale);
      space.linearSum(v, 1 / this.even, v, 0, v);
    });
  }

  /** A bound with a margin, or NaN if f is not finite near `y`. */
  estimate(t: number, y: V, thorough: boolean): number {
    const centre = this.scratch()[0];
    const spare = this.scratch()[1];
    this.t = t;
    const uneven = this.chooseReach(y, spare) > UNEVEN;
    this.stepAwayFromZero(y, centre, spare);
    const bound = this.iterate(thorough, uneven);
    if (!Number.isNaN(bound)) return bound;
    // The state may lie on an outer edge of f's domain, as a fraction of 1 does.
    this.context.space.linearSum(centre, 1 - 4 * LARGEST_SHARE, y, 2, this.reach);
    return this.iterate(thorough, uneven);
  }

  reset(): void {
    this.ofAll.reset();
    this.ofLarge.reset();
  }

  persist(archive: Archive<V>): void {
    this.ofAll.persist(archive);
    this.ofLarge.persist(archive.section('large'));
  }

  private iterate(thorough: boolean, uneven: boolean): number {
    const scratch = this.scratch();
    this.f(this.t, scratch[0], scratch[1]);
    const radius = this.ofAll.radius(thorough);
    if (!uneven) this.ofLarge.reset();
    return SAFETY * (uneven ? Math.max(radius, this.ofLarge.radius(thorough)) : radius);
  }

  /** v ← the change of f under the probe S (scale v). */
  private respond(v: V, scale: number): void {
    const { space } = this.context;
    const scratch = this.scratch();
    const probe = scratch[2];
    space.multiply(probe, v, this.reach);
    space.linearSum(probe, 1, scratch[0], scale, probe);
    this.f(this.t, probe, v);
    space.linearSum(v, 1, v, -1, scratch[1]);
  }

  /**
   * The even reach is far below the tolerances, if that leaves it well above round-off. Returns a
   * bound on the factor by which an entry's reach is shorter.
   */
  private chooseReach(y: V, ones: V): number {
    const { space, weights, tolerance } = this.context;
    const { reach, ceiling } = this;
    space.fill(ones, 1);
    this.even = Math.max(1e-4 / space.norm(ones, weights), 1e-11 * (euclideanNorm(space, y) || 1));
    ceiling.atol = tolerance.atol;
    space.errorWeights(reach, y, y, ceiling);
    const shortening = this.even * euclideanNorm(space, reach);
    space.linearSum(reach, 1, reach, 1 / this.even, ones);
    space.divide(reach, ones, reach);
    return shortening;
  }

  /** Moves each entry so that no probe changes its sign, or makes a zero negative. */
  private stepAwayFromZero(y: V, out: V, signs: V): void {
    const { space } = this.context;
    space.errorWeights(signs, y, y, RECIPROCAL);
    space.multiply(signs, signs, y);
    space.multiply(signs, signs, this.reach);
    space.linearSum(out, 2, this.reach, 4, signs);
    space.linearSum(out, 1, out, 1, y);
  }
}
