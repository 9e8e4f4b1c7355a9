import type { Archive } from '@gnomon-ode/core';

/** The times of fixed steps. Each is a multiple of h from an anchor, so rounding cannot drift. */
export class FixedGrid {
  private anchor: number = 0;
  private count: number = 0;
  private h: number = 0;

  /** The end of a step of size `h` from `t`. The grid begins anew unless `t` lies on it. */
  next(t: number, h: number): number {
    if (h !== this.h || t !== this.anchor + this.count * h) {
      this.anchor = t;
      this.count = 0;
      this.h = h;
    }
    return this.anchor + (this.count + 1) * h;
  }

  /** Whether a step to `next` leaves less than a rounding error before `end`. */
  reaches(next: number, end: number): boolean {
    if (!Number.isFinite(end)) return false;
    const size = Math.abs(this.h);
    const rounding = 4 * Number.EPSILON * Math.max(Math.abs(this.anchor), Math.abs(end));
    return (end - next) * Math.sign(this.h) <= Math.min(1e-9 * size + rounding, size / 2);
  }

  advance(): void {
    this.count++;
  }

  reset(): void {
    this.h = 0;
  }

  persist(archive: Archive): void {
    this.anchor = archive.number('anchor', this.anchor);
    this.count = archive.number('count', this.count);
    this.h = archive.number('h', this.h);
  }
}
