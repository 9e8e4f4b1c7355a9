import type { Archive } from '@gnomon-ode/core';

/** The remembered rate falls by no more than this factor in one iteration. */
const MEMORY: number = 0.1;
/** It grows by this whenever it is used and not measured, so that it is measured again in time. */
const AGEING: number = 1.15;
/** The rate expected of a new Jacobian. */
const FRESH_RATE: number = 0.1;
/** A rate says nothing of a γ that is this many times the one it was seen with. */
const REACH: number = 2;
const MIN_RATE: number = 1e-3;

/** The rate of convergence that earlier solves predict, which lets a solve end after one correction. */
export class RateMemory {
  /** It is 1 if nothing is known. */
  rate: number = 1;
  private gamma: number = 0;

  /** @param measured The rate of the last correction, or NaN if it was the first. */
  record(measured: number, gamma: number, converged: boolean): void {
    if (measured >= 0) {
      this.rate = Math.min(1, Math.max(MEMORY * this.rate, measured, MIN_RATE));
      this.gamma = gamma;
    } else if (converged) this.rate = Math.min(1, this.rate * AGEING);
  }

  forget(): void {
    this.rate = 1;
  }

  expectFresh(gamma: number): void {
    this.rate = FRESH_RATE;
    this.gamma = gamma;
  }

  /** For new factors of the same Jacobian. The rate grows with γ at most in proportion. */
  carryOver(gamma: number): void {
    const growth = gamma / this.gamma;
    this.rate = growth < REACH ? Math.min(1, this.rate * Math.max(1, growth)) : 1;
  }

  persist(archive: Archive): void {
    this.rate = archive.number('rate', this.rate);
    this.gamma = archive.number('rateGamma', this.gamma);
  }
}
