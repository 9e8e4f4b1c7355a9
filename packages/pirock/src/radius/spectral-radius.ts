import type { Archive, StepperContext, Term } from '@gnomon-ode/core';
import { RadiusEstimator, type Scratch } from './estimator.js';

const DEFAULT_AGE: number = 25;

/** The spectral radius of a sum of terms: the radii that were given, plus an estimate of the rest. */
export class SpectralRadius<V> {
  private readonly given: ((t: number, y: V) => number)[] = [];
  private readonly unknown: Term<V>[] = [];
  private readonly estimator: RadiusEstimator<V> | undefined;
  private readonly maxAge: number;
  private readonly constant: boolean;
  /** The given radii at the present state, or -1 if they have not been asked for. */
  private givenSum: number = -1;
  private estimate: number = 0;
  /** Steps since the estimate was made, or -1 if there is none. */
  private age: number = -1;

  constructor(
    private readonly context: StepperContext<V>,
    terms: readonly Term<V>[],
    scratch: () => Scratch<V>,
  ) {
    this.sort(terms);
    const { unknown } = this;
    const { mass, options, adaptive } = context;
    this.estimator =
      unknown.length > 0
        ? new RadiusEstimator(context, context.derivative(unknown), scratch)
        : undefined;
    this.constant = unknown.every((term) => term.linear === 'constant') && (mass?.constant ?? true);
    // With fixed steps no rejection would warn of an estimate that has grown stale.
    this.maxAge = options.stabilised?.radiusAge ?? (adaptive ? DEFAULT_AGE : 1);
  }

  /** The radius at the start of the present step. It is NaN where the terms are not finite. */
  at(t: number, y: V): number {
    const { given, estimator, age } = this;
    if (this.givenSum === -1) {
      let sum = 0;
      for (let i = 0; i < given.length; i++) sum += given[i](t, y);
      this.givenSum = given.length > 0 ? this.context.space.maximum(sum) : 0;
    }
    const suspect = age > 0 && this.context.progress.retryAfter !== undefined;
    if (estimator && (age < 0 || (!this.constant && (suspect || age >= this.maxAge)))) {
      this.estimate = estimator.estimate(t, y, suspect);
      this.age = Number.isNaN(this.estimate) ? -1 : 0;
    }
    return this.givenSum + this.estimate;
  }

  /** The state has moved on by a step. */
  advance(): void {
    this.givenSum = -1;
    if (this.age >= 0) this.age++;
  }

  restart(nearby: boolean): void {
    this.givenSum = -1;
    if (this.age === 0) this.age = 1;
    if (nearby) return;
    this.age = -1;
    this.estimator?.reset();
  }

  persist(archive: Archive<V>): void {
    this.givenSum = archive.number('given', this.givenSum);
    this.estimate = archive.number('estimate', this.estimate);
    this.age = archive.number('age', this.age);
    this.estimator?.persist(archive);
  }

  /** A given radius bounds ∂f/∂y, which says nothing of M⁻¹ ∂f/∂y. */
  private sort(terms: readonly Term<V>[]): void {
    for (const term of terms) {
      if (term.spectralRadius && !this.context.mass) this.given.push(term.spectralRadius);
      else if (term.members) this.sort(term.members);
      else if (term.role !== 'forcing') this.unknown.push(term);
    }
  }
}
