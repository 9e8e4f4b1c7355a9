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
/** With it, error weights are 1 / |y|. */
const RECIPROCAL: Tolerance<never> = { rtol: 1, atol: 1e-300 };

function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= AGREEMENT * Math.max(a, b);
}

/** Estimates the spectral radius of ∂f/∂y from differences of f, starting where it last ended. */
export class PowerIteration<V> {
  private readonly direction: V;
  /** Of unit length and rough: a smooth start can miss the top modes of a diffusion. */
  private readonly noise: V;
  private warm: boolean = false;

  constructor(
    private readonly context: RunContext<V>,
    private readonly f: Derivative<V>,
  ) {
    const { space } = context;
    const values = new Float64Array(space.length);
    for (let j = 1; j <= values.length; j++) values[j - 1] = ((GOLDEN_RATIO * j * j) % 1) - 0.5;
    this.direction = space.create();
    this.noise = space.create();
    space.write(this.noise, values);
    space.linearSum(this.noise, 1 / this.length(this.noise), this.noise, 0, this.noise);
  }

  /** A bound with a margin, or NaN if f is not finite near `y`. */
  estimate(t: number, y: V, thorough: boolean, scratch: Scratch<V>): number {
    const { space } = this.context;
    const { direction } = this;
    const centre = scratch[0];
    const slope = scratch[1];
    const probe = scratch[2];
    const reach = this.reach(y, probe);
    this.stepAwayFromZero(y, reach, centre, probe);
    this.f(t, centre, slope);

    const leastRounds = thorough || !this.warm ? THOROUGH_ROUNDS : 2;
    space.linearSum(direction, this.warm ? 1 : 0, direction, NOISE_SHARE, this.noise);
    this.warm = false;
    let length = this.length(direction);
    let last = NaN;
    let beforeLast = NaN;
    let bound = 0;
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      space.linearSum(probe, 1, centre, reach / length, direction);
      this.f(t, probe, direction);
      space.linearSum(direction, 1 / reach, direction, -1 / reach, slope);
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

  reset(): void {
    this.warm = false;
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    if (this.warm) archive.vector('direction', this.direction);
  }

  private length(x: V): number {
    return Math.sqrt(this.context.space.dot(x, x));
  }

  /** The length of a probe: far below the tolerances, if that leaves it well above round-off. */
  private reach(y: V, ones: V): number {
    const { space, weights } = this.context;
    space.fill(ones, 1);
    return Math.max(1e-4 / space.norm(ones, weights), 1e-11 * (this.length(y) || 1));
  }

  /** Moves each entry so that no probe changes its sign, or makes a zero negative. */
  private stepAwayFromZero(y: V, reach: number, out: V, signs: V): void {
    const { space } = this.context;
    space.errorWeights(signs, y, y, RECIPROCAL);
    space.multiply(signs, signs, y);
    space.fill(out, 2 * reach);
    space.linearSum(out, 1, out, 4 * reach, signs);
    space.linearSum(out, 1, out, 1, y);
  }
}
