import type { MultirateOptions } from '@gnomon-ode/core';

/** Combines error norms into one. */
export class Tally {
  private total: number = 0;
  private weight: number = 0;

  constructor(private readonly rule: NonNullable<MultirateOptions['fastErrorAggregate']>) {}

  get value(): number {
    return this.rule === 'mean' && this.weight > 0 ? this.total / this.weight : this.total;
  }

  clear(): void {
    this.total = this.weight = 0;
  }

  /** @param weight Its share in a mean. */
  add(error: number, weight: number): void {
    if (this.rule === 'max') this.total = Math.max(this.total, error);
    else this.total += this.rule === 'mean' ? weight * error : error;
    this.weight += weight;
  }
}
