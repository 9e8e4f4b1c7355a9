import { PredictiveRule, type StepLimits } from '@gnomon-ode/controllers/internal';
import {
  sumTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type StepperContext,
} from '@gnomon-ode/core';
import { StepPolynomial, type PolynomialShape } from './step-polynomial.js';

const LIMITS: StepLimits = { safety: 0.9, minShrink: 0.2, maxGrowth: 8, firstGrowth: 100 };

/** What Radau and Rosenbrock steppers share: stage vectors and their polynomial. */
export abstract class OneStepMethod<V> {
  readonly interpolant: StepPolynomial<V>;
  protected readonly f: Derivative<V>;
  protected readonly solver: LinearSolver<V>;
  protected readonly control: PredictiveRule;
  /** The start of the step, the stage vectors, and one more for scratch. */
  protected readonly vectors: V[] = [];

  constructor(
    protected readonly context: StepperContext<V>,
    readonly errorOrder: number,
    shape: PolynomialShape,
    complex: boolean,
  ) {
    const { space, terms, work } = context;
    const stages = shape.powers.length;
    this.f = sumTerms(space, terms);
    this.solver = context.createLinearSolver(terms, complex);
    this.control = new PredictiveRule(context, errorOrder, LIMITS);
    for (let j = 0; j <= stages; j++) this.vectors.push(space.create());
    // The place of y, until the first attempt.
    this.vectors.unshift(this.vectors[0]);
    this.interpolant = new StepPolynomial(context, shape, this.vectors);
    work.maxStages = Math.max(work.maxStages, stages);
  }

  protected persistShared(archive: Archive<V>): void {
    for (let j = 1; j < this.vectors.length - 1; j++) archive.vector(`k${j}`, this.vectors[j]);
    this.control.persist(archive.section('control'));
    this.solver.persist?.(archive.section('linear'));
  }
}
