import type { Archive, FastToleranceControl } from '@gnomon-ode/core';

const MAX_CHANGE: number = 20;
const MIN_FACTOR: number = 1e-5;

/** H-Tol: the fast error is taken to be proportional to the fast tolerance. */
export class ToleranceFactor implements FastToleranceControl {
  readonly kind = 'tolerance' as const;
  factor: number = 1;

  /**
   * A slow step may hold far more fast steps than the one before it. Each then gets its share of
   * the tolerance so far, and their errors add up to only the logarithm of their number.
   */
  factorAfter(stepErrors: number): number {
    return Math.max(Math.min(this.factor, 1 / stepErrors), MIN_FACTOR);
  }

  update(fastError: number): void {
    const change = Math.min(Math.max(1 / fastError, 1 / MAX_CHANGE), MAX_CHANGE);
    this.factor = Math.min(Math.max(this.factor * change, MIN_FACTOR), 1);
  }

  reset(): void {
    this.factor = 1;
  }

  persist(archive: Archive): void {
    this.factor = archive.number('factor', this.factor);
  }
}
