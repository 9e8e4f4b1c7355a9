import type { Archive } from '@gnomon-ode/core';

const FIRST_HOLD: number = 4;
const LONGEST_HOLD: number = 64;

/**
 * Heun's estimate is O(h³) and ROCK2's is O(h²), so a step that grows out of the single stage may
 * fail, fall back, and do the same again every few steps. After such a failure this keeps to the
 * single stage for a while, and for twice as long after each further one.
 */
export class BranchHold {
  /** The size of the last accepted step, or 0 if that had more than one stage. */
  private singleStep: number = 0;
  private stepsLeft: number = 0;
  private length: number = 0;

  get active(): boolean {
    return this.stepsLeft > 0;
  }

  accept(h: number, stages: number): void {
    this.singleStep = stages === 1 ? Math.abs(h) : 0;
    if (stages > 1) this.length = 0;
    if (this.stepsLeft > 0) this.stepsLeft--;
  }

  /** Returns a step size that is known to serve, or 0 if the change of branch was not to blame. */
  reject(stages: number): number {
    if (stages === 1 || this.singleStep === 0) return 0;
    this.length = Math.min(Math.max(2 * this.length, FIRST_HOLD), LONGEST_HOLD);
    this.stepsLeft = this.length;
    return this.singleStep;
  }

  reset(): void {
    this.singleStep = this.stepsLeft = this.length = 0;
  }

  persist(archive: Archive): void {
    this.singleStep = archive.number('singleStep', this.singleStep);
    this.stepsLeft = archive.number('stepsLeft', this.stepsLeft);
    this.length = archive.number('length', this.length);
  }
}
