import type { Archive, Method, StepperContext } from '@gnomon-ode/core';

/** Simpson's rule errs by O(h⁵), and the change of slope that it is compared with is O(h³). */
const SIMPSON_ORDER: number = 4;

/** Whether a method is explicit, and may take no slope at one end of its step. */
export function missesAnEnd({ family, table }: Method): boolean {
  const nodes = (table as { c?: ArrayLike<number> } | undefined)?.c;
  return family === 'symplectic' || (family === 'erk' && !Array.from(nodes ?? [1]).includes(1));
}

/**
 * A second error estimate for step doubling, from the slopes at both ends and the middle. If neither
 * the whole step nor its halves take a slope at an end, they agree even where a wall stands there.
 */
export class SimpsonCheck<V> {
  /** The three slopes, y and the new state. */
  private readonly vectors: V[];
  private readonly row: Float64Array = Float64Array.of(0, 0, 0, -1, 1);
  private hasStart: boolean = false;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly errorOrder: number = SIMPSON_ORDER,
  ) {
    this.vectors = [0, 1, 2].map(() => context.space.create());
  }

  error(t: number, h: number, y: V, middle: V, yNew: V): number {
    const { vectors, row } = this;
    const { space, rhs, weights, progress } = this.context;
    if (!this.hasStart || progress.retryAfter === 'non-finite') rhs(t, y, vectors[0]);
    this.hasStart = true;
    rhs(t + h / 2, middle, vectors[1]);
    rhs(t + h, yNew, vectors[2]);
    vectors[3] = y;
    vectors[4] = yNew;
    row[0] = row[2] = -h / 6;
    row[1] = (-2 * h) / 3;
    const defect = space.combinationNorm(5, row, vectors, weights);
    if (this.errorOrder <= SIMPSON_ORDER || defect === 0) return defect;
    // A jump makes this ratio 1. On a smooth step it is O(h²), which supplies the missing orders.
    row[1] = h / 3;
    const ratio = Math.min(1, defect / space.combinationNorm(3, row, vectors, weights));
    return defect * ratio ** ((this.errorOrder - SIMPSON_ORDER) / 2);
  }

  accept(): void {
    const { vectors } = this;
    const spare = vectors[0];
    vectors[0] = vectors[2];
    vectors[2] = spare;
  }

  restart(): void {
    this.hasStart = false;
  }

  persist(archive: Archive<V>): void {
    this.hasStart = archive.flag('hasStart', this.hasStart);
    if (this.hasStart) archive.vector('start', this.vectors[0]);
  }
}
