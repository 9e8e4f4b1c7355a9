import type { Archive } from '@gnomon-ode/core';

const SAFETY: number = 0.8;
const MIN_RATIO: number = 0.1;
const MAX_GROWTH: number = 2;
const MAX_FIRST_GROWTH: number = 5;
const ERROR_FLOOR: number = 1e-10;

/** The controller with memory of ROCK2 and PIROCK, for an estimate that is O(h²). */
export class StepMemory {
  /** Of the last accepted step, or 0 if there is none. */
  private h: number = 0;
  private error: number = 0;

  /** @param retried Whether an earlier attempt at this step failed. */
  afterAcceptance(h: number, norm: number, retried: boolean): number {
    const error = Math.max(norm, ERROR_FLOOR);
    const first = this.h === 0;
    const trend = first || retried ? 1 : Math.abs(h / this.h) * Math.sqrt(this.error / error);
    const ratio = (SAFETY * Math.min(1, trend)) / Math.sqrt(error);
    this.h = h;
    this.error = error;
    const growth = retried ? 1 : first ? MAX_FIRST_GROWTH : MAX_GROWTH;
    return Math.min(growth, Math.max(MIN_RATIO, ratio));
  }

  afterRejection(error: number): number {
    return SAFETY * Math.max(MIN_RATIO, SAFETY / Math.sqrt(error));
  }

  reset(): void {
    this.h = 0;
  }

  persist(archive: Archive): void {
    this.h = archive.number('h', this.h);
    this.error = archive.number('error', this.error);
  }
}
