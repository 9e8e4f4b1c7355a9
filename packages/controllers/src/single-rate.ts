import type { Archive, Controller, ControllerFactory } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { roughPower } from './power.js';
import { PredictiveController } from './predictive.js';

/** The elementary rule: the ratio that would have made this error 1. */
class IntegralController implements Controller {
  propose(_h: number, error: number, order: number): number {
    return roughPower(error, -1 / (order + 1));
  }

  accept(): void {}

  reset(): void {}
}

/** The exponents k1 to k5 of Söderlind's (2003) digital filter. */
export type FilterGains = readonly [k1: number, k2: number, k3: number, k4: number, k5: number];

class FilterController implements Controller {
  private readonly depth: number;
  private known: number = 0;
  /** The error and the size of the last accepted step, then of the one before. */
  private readonly history: Float64Array = new Float64Array(4);

  constructor(private readonly gains: FilterGains) {
    this.depth = gains[2] !== 0 || gains[4] !== 0 ? 2 : 1;
  }

  propose(h: number, error: number, order: number): number {
    const { gains, history } = this;
    const scale = -1 / (order + 1);
    if (this.known < this.depth) return roughPower(error, scale);
    let ratio = roughPower(error, gains[0] * scale) * roughPower(history[0], gains[1] * scale);
    if (gains[3] !== 0) ratio *= roughPower(Math.abs(h) / history[1], gains[3]);
    if (this.depth === 1) return ratio;
    ratio *= roughPower(history[2], gains[2] * scale);
    return ratio * roughPower(history[1] / history[3], gains[4]);
  }

  accept(h: number, error: number): void {
    const { history } = this;
    history[2] = history[0];
    history[3] = history[1];
    history[0] = error;
    history[1] = Math.abs(h);
    if (this.known < 2) this.known++;
  }

  reset(): void {
    this.known = 0;
  }

  persist(archive: Archive): void {
    this.known = archive.number('known', this.known);
    archive.array('history', this.history);
  }
}

/** The more cautious of two controllers. */
class SmallerOf implements Controller {
  constructor(
    private readonly first: Controller,
    private readonly second: Controller,
  ) {}

  propose(h: number, error: number, order: number): number {
    return Math.min(this.first.propose(h, error, order), this.second.propose(h, error, order));
  }

  accept(h: number, error: number): void {
    this.first.accept(h, error);
    this.second.accept(h, error);
  }

  reset(): void {
    this.first.reset();
    this.second.reset();
  }

  persist(archive: Archive): void {
    this.first.persist?.(archive.section('first'));
    this.second.persist?.(archive.section('second'));
  }
}

/**
 * A controller with the ratio ε₀^(−k1/k) ε₁^(−k2/k) ε₂^(−k3/k) (h₀/h₁)^k4 (h₁/h₂)^k5, where k is
 * the order of the estimate plus one. Until it has the history for that, it acts as `i`.
 */
export function soderlindController(gains: FilterGains): ControllerFactory {
  check.listOf(check.finite)(gains, 'gains');
  check.expecting('five gains', () => gains.length === 5)(gains, 'gains');
  return () => new FilterController(gains);
}

/** The single-rate controllers, by the names that the `controller` option takes. */
export const singleRateControllers = {
  i: (): Controller => new IntegralController(),
  predictive: (): Controller => new PredictiveController(),
  pi: (): Controller => new FilterController([0.8, -0.31, 0, 0, 0]),
  pid: (): Controller => new FilterController([0.58, -0.21, 0.1, 0, 0]),
  // Gustafsson, 1991 (explicit) and 1994 (implicit).
  'gustafsson-explicit': (): Controller => new FilterController([0.635, -0.268, 0, 0, 0]),
  'gustafsson-implicit': (): Controller => new FilterController([1.93, -0.95, 0, 1, 0]),
  'gustafsson-imex': (): Controller =>
    new SmallerOf(
      new FilterController([0.635, -0.268, 0, 0, 0]),
      new FilterController([1.9, -0.95, 0, 1, 0]),
    ),
  // Söderlind, 2003.
  h0321: (): Controller => new FilterController([1.25, 0.5, -0.75, 0.25, 0.75]),
  h0211: (): Controller => new FilterController([0.5, 0.5, 0, -0.5, 0]),
  h211: (): Controller => new FilterController([0.25, 0.25, 0, -0.25, 0]),
  h312: (): Controller => new FilterController([0.125, 0.25, 0.125, -0.375, -0.125]),
} as const;
