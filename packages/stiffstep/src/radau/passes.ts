import type { StepperContext } from '@gnomon-ode/core';
import type { RadauPlan } from './plan.js';

/** The vector work of a Newton iteration on `vectors`, y and then W. Other lists hold one vector a stage. */
export interface CollocationPasses<V> {
  /** W = `matrix`, given row by row, times `previous`. */
  predict(vectors: readonly V[], matrix: readonly number[], previous: readonly V[]): void;
  formStates(vectors: readonly V[], states: readonly V[]): void;
  /** @param products M W, from the index `at` on. It may be `out`. */
  formRightSides(
    out: readonly V[],
    h: number,
    slopes: readonly V[],
    products: readonly V[],
    at: number,
  ): void;
  /** Adds the corrections to W, and returns the mean of their squared norms. */
  correct(vectors: readonly V[], corrections: readonly V[], weights: V): number;
}

/** The passes in the operations of any vector space. */
export class SpacePasses<V> implements CollocationPasses<V> {
  private readonly operands: V[];
  private readonly row: Float64Array = new Float64Array(4);
  private readonly both: Float64Array = Float64Array.of(1, 1);
  private readonly second: Float64Array = Float64Array.of(0, 1);

  constructor(
    private readonly context: StepperContext<V>,
    private readonly plan: RadauPlan,
  ) {
    this.operands = new Array<V>(4).fill(context.weights);
  }

  predict(vectors: readonly V[], matrix: readonly number[], previous: readonly V[]): void {
    const { row } = this;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) row[j] = matrix[3 * i + j];
      this.context.space.combine(vectors[i + 1], 3, row, previous);
    }
  }

  formStates(vectors: readonly V[], states: readonly V[]): void {
    for (let i = 0; i < 3; i++) {
      this.context.space.combine(states[i], 4, this.plan.states[i], vectors);
    }
  }

  formRightSides(
    out: readonly V[],
    h: number,
    slopes: readonly V[],
    products: readonly V[],
    at: number,
  ): void {
    const { row, operands } = this;
    for (let j = 0; j < 3; j++) operands[j] = slopes[j];
    row[3] = -1;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) row[j] = h * this.plan.rightSides[3 * i + j];
      operands[3] = products[at + i];
      this.context.space.combine(out[i], 4, row, operands);
    }
  }

  correct(vectors: readonly V[], corrections: readonly V[], weights: V): number {
    const { operands } = this;
    const { space } = this.context;
    let squares = 0;
    for (let i = 0; i < 3; i++) {
      operands[0] = vectors[i + 1];
      operands[1] = corrections[i];
      const norm = space.combineWithNorm(operands[0], 2, this.both, this.second, operands, weights);
      squares += norm * norm;
    }
    return squares / 3;
  }
}
