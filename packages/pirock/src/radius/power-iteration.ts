import type { Archive, VectorSpace } from '@gnomon-ode/core';
import {
  euclideanNorm,
  fillProbe,
  powerIteration,
  type LinearMap,
  type PowerRounds,
} from '@gnomon-ode/core/internal';

const QUICK: PowerRounds = { least: 2, most: 50, agreement: 0.05 };
/** A stiff mode that lives in a few cells of a large grid takes this long to show. */
const THOROUGH: PowerRounds = { ...QUICK, least: 12 };
/** The share of noise in a warm start, so that a mode that had died out can come back. */
const NOISE_SHARE: number = 0.05;

/** Of unit length and rough: a smooth start can miss the top modes of a diffusion. */
export function createNoise<V>(space: VectorSpace<V>): V {
  const noise = space.create();
  fillProbe(space, noise);
  space.linearSum(noise, 1 / euclideanNorm(space, noise), noise, 0, noise);
  return noise;
}

/** Finds the spectral radius of a map that changes slowly, starting where it last ended. */
export class WarmIteration<V> {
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
    const rounds = thorough || !this.warm ? THOROUGH : QUICK;
    space.linearSum(direction, this.warm ? 1 : 0, direction, NOISE_SHARE, this.noise);
    const radius = powerIteration(space, direction, this.map, rounds);
    this.warm = radius > 0;
    return radius;
  }

  reset(): void {
    this.warm = false;
  }

  persist(archive: Archive<V>): void {
    this.warm = archive.flag('warm', this.warm);
    if (this.warm) archive.vector('direction', (this.direction ??= this.space.create()));
  }
}
