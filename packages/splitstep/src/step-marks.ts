import type { Archive } from '@gnomon-ode/core';

/** Marks closer than this would make pieces that hold only round-off. */
const LEAST_GAP: number = 1e-9;
/** Bounds the memory of a step, however many inner steps it has. */
const MOST_MARKS: number = 1 << 16;

/** The inner steps that one polynomial of output can span. High orders take long steps. */
function stepsPerPiece(order: number): number {
  return order >= 7 ? 1 : order >= 6 ? 2 : order >= 5 ? 4 : 8;
}

/** Cuts a step into pieces over which every part is smooth, going by the inner step sizes. */
export class StepMarks {
  private fractions: Float64Array = new Float64Array(8);
  private count: number = 0;

  clear(): void {
    this.count = 0;
  }

  /** A flow has taken `steps` steps of this order, and reached the fraction `theta`. */
  note(theta: number, steps: number, order: number): void {
    if (steps % stepsPerPiece(order) !== 0 || this.count === MOST_MARKS) return;
    if (this.count === this.fractions.length) {
      const longer = new Float64Array(2 * this.count + 8);
      longer.set(this.fractions);
      this.fractions = longer;
    }
    this.fractions[this.count++] = theta;
  }

  /** Replaces the contents of `cuts` with the increasing fractions in (0, 1) where pieces meet. */
  list(cuts: number[]): void {
    cuts.length = 0;
    if (this.count === 0) return;
    for (const theta of this.fractions.slice(0, this.count).sort()) {
      if (theta > (cuts.at(-1) ?? 0) + LEAST_GAP && theta < 1 - LEAST_GAP) cuts.push(theta);
    }
  }

  persist(archive: Archive): void {
    const saved = archive.array('fractions', this.fractions.subarray(0, this.count));
    if (!archive.restoring) return;
    this.fractions = saved;
    this.count = saved.length;
  }
}
