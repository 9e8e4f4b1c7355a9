import type { Archive, VectorSpace } from '@gnomon-ode/core';

/** Replaces `v` by the image of `scale` times `v`, under a map that is linear but for small terms. */
export type LinearMap<V> = (v: V, scale: number) => void;

const AGREEMENT: number = 0.05;
const MAX_ROUNDS: number = 50;
/** A stiff mode that lives in a few cells of a large grid takes this long to show. */
const THOROUGH_ROUNDS: number = 12;
/** The share of noise in a warm start, so that a mode that had died out can come back. */
const NOISE_SHARE: number = 0.05;
const GOLDEN_RATIO: number = 0.6180339887498949;

function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= AGREEMENT * Math.max(a, b);
}

export function lengthOf<V>(space: VectorSpace<V>, x: V): number {
  return Math.sqrt(space.dot(x, x));
}

/** Of unit length and rough: a smooth start can miss the top modes of a diffusion. */
export function createNoise<V>(space: VectorSpace<V>): V {
  // By global index, so that the estimate is the same on any number of ranks.
  const first = (space.offset ?? 0) + 1;
  const values = new Float64Array(space.length);
  for (let i = 0; i < values.length; i++) values[i] = ((GOLDEN_RATIO * (first + i) ** 2) % 1) - 0.5;
  const noise = space.create();
  space.write(noise, values);
  space.linearSum(noise, 1 / lengthOf(space, noise), noise, 0, noise);
  return noise;
}

/** Finds the spectral radius of a map that changes slowly, starting where it last ended. */
export class PowerIteration<V> {
  private direction: V | undefined = undefined;
  private warm: boolean = false;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly noise: V,
    private readonly map: LinearMap<V>,
  ) {}

  /** It is NaN if the map gives values that are not finite. */
  radius(thorough: boolean): number {
    const { space } = this;
    const direction = (this.direction ??= space.create());
    const leastRounds = thorough || !this.warm ? THOROUGH_ROUNDS : 2;
    space.linearSum(direction, this.warm ? 1 : 0, direction, NOISE_SHARE, this.noise);
    this.warm = false;
    let length = lengthOf(space, direction);
    let last = NaN;
    let beforeLast = NaN;
    let bound = 0;
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      this.map(direction, 1 / length);
      length = lengthOf(space, direction);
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
    return bound;
  }

  reset(): void {
    this.warm = false;
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    if (this.warm) archive.vector('direction', (this.direction ??= this.space.create()));
  }
}
