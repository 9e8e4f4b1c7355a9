import type { Archive, Derivative, RunContext, Tolerance } from '@gnomon-ode/core';

/** Three vectors that may be overwritten. */
export type Scratch<V> = readonly [V, V, V, ...V[]];

const SAFETY: number = 1.2;
const AGREEMENT: number = 0.05;
const MAX_ROUNDS: number = 50;
/** A stiff mode that lives in a few cells of a large grid takes this long to show. */
const THOROUGH_ROUNDS: number = 12;
/** The share of noise in a warm start, so that a mode that had died out can come back. */
const NOISE_SHARE: number = 0.05;
const GOLDEN_RATIO: number = 0.6180339887498949;
/** No probe moves an entry by more than this share of it, plus its absolute tolerance. */
const LARGEST_SHARE: number = 1e-3;
/** With it, error weights are 1 / |y|. */
const RECIPROCAL: Tolerance<never> = { rtol: 1, atol: 1e-300 };

function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= AGREEMENT * Math.max(a, b);
}

/**
 * Estimates the spectral radius of ∂f/∂y from differences of f, starting where it last ended. It
 * iterates with S⁻¹ (∂f/∂y) S, which has the same eigenvalues; S is the diagonal of `reach`.
 */
export class PowerIteration<V> {
  private readonly direction: V;
  /** Of unit length and rough: a smooth start can miss the top modes of a diffusion. */
  private readonly noise: V;
  /** How far a probe may move each entry. */
  private readonly reach: V;
  private readonly ceiling: Tolerance<V>;
  private warm: boolean = false;

  constructor(
    private readonly context: RunContext<V>,
    private readonly f: Derivative<V>,
  ) {
    const { space } = context;
    const values = new Float64Array(space.length);
    // By global index, so that the estimate is the same on any number of ranks.
    const first = (space.offset ?? 0) + 1;
    for (let i = 0; i < values.length; i++)
      values[i] = ((GOLDEN_RATIO * (first + i) ** 2) % 1) - 0.5;
    this.direction = space.create();
    this.noise = space.create();
    this.reach = space.create();
    this.ceiling = { rtol: LARGEST_SHARE, atol: 0 };
    space.write(this.noise, values);
    space.linearSum(this.noise, 1 / this.length(this.noise), this.noise, 0, this.noise);
  }

  /** A bound with a margin, or NaN if f is not finite near `y`. */
  estimate(t: number, y: V, thorough: boolean, scratch: Scratch<V>): number {
    const centre = scratch[0];
    this.chooseReach(y, scratch[1]);
    this.stepAwayFromZero(y, centre, scratch[1]);
    const bound = this.iterate(t, thorough, scratch);
    if (!Number.isNaN(bound)) return bound;
    // The state may lie on an outer edge of f's domain, as a fraction of 1 does.
    this.context.space.linearSum(centre, 1 - 4 * LARGEST_SHARE, y, 2, this.reach);
    return this.iterate(t, thorough, scratch);
  }

  reset(): void {
    this.warm = false;
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    if (this.warm) archive.vector('direction', this.direction);
  }

  /** About the state in `scratch[0]`. */
  private iterate(t: number, thorough: boolean, scratch: Scratch<V>): number {
    const { space } = this.context;
    const { direction, reach } = this;
    const centre = scratch[0];
    const slope = scratch[1];
    const probe = scratch[2];
    this.f(t, centre, slope);

    const leastRounds = thorough || !this.warm ? THOROUGH_ROUNDS : 2;
    space.linearSum(direction, this.warm ? 1 : 0, direction, NOISE_SHARE, this.noise);
    this.warm = false;
    let length = this.length(direction);
    let last = NaN;
    let beforeLast = NaN;
    let bound = 0;
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      space.multiply(probe, direction, reach);
      space.linearSum(probe, 1, centre, 1 / length, probe);
      this.f(t, probe, direction);
      space.linearSum(direction, 1, direction, -1, slope);
      space.divide(direction, direction, reach);
      length = this.length(direction);
      if (!(length > 0 && length < Infinity)) return length === 0 ? 0 : NaN;
      // Under a pair of imaginary eigenvalues the growth alternates, and only two rounds settle.
      const overTwo = Math.sqrt(length * last);
      if (round >= leastRounds && (agree(length, last) || agree(length, beforeLast))) {
        bound = agree(length, last) ? Math.max(length, last) : overTwo;
        break;
      }
      if (round > THOROUGH_ROUNDS) bound = Math.max(bound, overTwo);
      beforeLast = last;
      last = length;
    }
    space.linearSum(direction, 1 / length, direction, 0, direction);
    this.warm = true;
    return SAFETY * bound;
  }

  private length(x: V): number {
    return Math.sqrt(this.context.space.dot(x, x));
  }

  /**
   * Far below the tolerances, if that leaves it well above round-off. It is the same for all
   * entries but those so small that it would change f's slope: an uneven S slows the iteration.
   */
  private chooseReach(y: V, ones: V): void {
    const { space, weights, tolerance } = this.context;
    const { reach, ceiling } = this;
    space.fill(ones, 1);
    const even = Math.max(1e-4 / space.norm(ones, weights), 1e-11 * (this.length(y) || 1));
    ceiling.atol = tolerance.atol;
    space.errorWeights(reach, y, y, ceiling);
    space.linearSum(reach, 1, reach, 1 / even, ones);
    space.divide(reach, ones, reach);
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
