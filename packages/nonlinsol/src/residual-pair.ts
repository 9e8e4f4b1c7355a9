import type { Archive, VectorSpace } from '@gnomon-ode/core';

/** The share of a correction by which its effect on the residual may be extrapolated. */
const SECANT_REACH: number = 1 / 3;
/** Two rates of convergence that differ by less than this factor have the same cause. */
const STEADY: number = 4;

/** The root mean square of a vector that is already weighted. */
export function rootMeanSquare<V>(space: VectorSpace<V>, x: V): number {
  return Math.sqrt(space.dot(x, x) / space.globalLength);
}

/**
 * The last two residuals of an iteration, times their weights. A stiff mode that converges at a
 * steady rate makes them parallel, so a secant step removes it, and shows what else is there. That
 * rests on values of f alone, and not on the Jacobian.
 */
export class ResidualPair<V> {
  /** How many residuals have been added since `clear`. */
  count: number = 0;
  /** Newest first. */
  private readonly vectors: V[] = [];
  /** The secant step, as a share of the last correction, in the present and the last solve. */
  private share: number = 0;
  private lastShare: number = 0;

  constructor(private readonly space: VectorSpace<V>) {}

  get newest(): V {
    return this.vectors[0];
  }

  /** The residual that is left after `reduce` has returned a finite norm. */
  get reduced(): V {
    return this.vectors[1];
  }

  /** Whether the last correction fell short, so that both iterates lie on one side of the root. */
  get oneSided(): boolean {
    return this.share > 0;
  }

  /** Whether it fell short by about as much as in the solve before. */
  get steady(): boolean {
    const ratio = this.share / this.lastShare;
    return ratio < STEADY && ratio > 1 / STEADY;
  }

  /** Starts a solve. */
  begin(): void {
    this.lastShare = this.share;
    this.share = this.count = 0;
  }

  add(residual: V, weights: V): void {
    const { vectors, space } = this;
    const free = vectors[1] ?? space.create();
    vectors[1] = vectors[0];
    space.multiply((vectors[0] = free), residual, weights);
    this.count++;
  }

  /** The norm of the least residual on the line through both iterates, or Infinity if that is far. */
  reduce(): number {
    const { space } = this;
    if (this.count < 2) return Infinity;
    const [newest, change] = this.vectors;
    space.linearSum(change, 1, newest, -1, change);
    this.share = -space.dot(newest, change) / space.dot(change, change) || 0;
    if (!(Math.abs(this.share) <= SECANT_REACH)) return Infinity;
    space.linearSum(change, 1, newest, this.share, change);
    return rootMeanSquare(space, change);
  }

  reset(): void {
    this.share = 0;
  }

  persist(archive: Archive<V>): void {
    this.share = archive.number('share', this.share);
  }
}
