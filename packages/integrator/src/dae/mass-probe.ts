import type { MassMatrix, Matrix, VectorSpace } from '@gnomon-ode/core';
import { fillProbe, powerIteration, toArray, type PowerRounds } from '@gnomon-ode/core/internal';

/** A matrix with a larger condition number, under the best scaling, is singular but for rounding. */
const SINGULAR_CONDITION: number = 1e13;
const ROUNDS: PowerRounds = { least: 3, most: 3, agreement: 0 };
/** The entries of a row of M may cancel in one product with a probe vector, but not in this many. */
const ROW_PROBES: number = 3;

/** What products with pseudo-random vectors show about a mass matrix. */
export class MassProbe<V> {
  /** Pseudo-random numbers of size about 1. */
  readonly vector: V;
  private readonly iterate: V;
  private readonly product: V;
  private singular: boolean | undefined = undefined;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly mass: MassMatrix<V>,
  ) {
    this.vector = space.create();
    this.iterate = space.create();
    this.product = space.create();
    fillProbe(space, this.vector);
  }

  isSingular(t: number): boolean {
    if (this.mass.constant && this.singular !== undefined) return this.singular;
    return (this.singular = this.hasNoInverse(t));
  }

  /**
   * Weights for vectors in the units of M y: the reciprocal of what each row of M makes of a change
   * of one tolerance in y. A row of zeros has the weight zero.
   */
  rowWeights(t: number, weights: V, out: V): void {
    const { space, iterate, product } = this;
    space.divide(iterate, this.vector, weights);
    const sums = new Float64Array(space.length);
    for (let k = 0; k < ROW_PROBES; k++) {
      this.mass.multiply(t, iterate, product);
      toArray(space, product).forEach((value, i) => (sums[i] += Math.abs(value)));
      space.multiply(iterate, iterate, this.vector);
    }
    space.write(
      out,
      sums.map((sum) => (sum > 0 ? ROW_PROBES / sum : 0)),
    );
  }

  /** 1 for each component whose derivative appears in no equation, and 0 for the others. */
  zeroColumns(t: number): Float64Array {
    const { space, iterate, product } = this;
    const empty = new Float64Array(space.length).fill(1);
    const note: Matrix['set'] = (_row, column, value) => {
      if (value !== 0) empty[column] = 0;
    };
    this.mass.fill(t, { size: space.length, get: () => 0, set: note, add: note });
    // A function that copies entries with `get` may have hidden some.
    space.write(iterate, empty);
    space.multiply(iterate, iterate, this.vector);
    this.mass.multiply(t, iterate, product);
    return space.dot(product, product) === 0 ? empty : empty.fill(0);
  }

  /**
   * With R the diagonal matrix of the probe vector, the spectral radius of M⁻¹ R M R estimates the
   * condition number. Scaling a row or a column of M leaves it unchanged, so units do not matter.
   */
  private hasNoInverse(t: number): boolean {
    const { space, mass, vector, iterate, product } = this;
    space.copy(iterate, vector);
    const failure = mass.solve(t, iterate);
    if (failure !== undefined) return failure === 'singular-matrix';
    const map = (v: V, scale: number): void => {
      space.linearSum(v, scale, v, 0, v);
      space.multiply(product, v, vector);
      mass.multiply(t, product, v);
      space.multiply(v, v, vector);
      mass.solve(t, v);
    };
    space.copy(iterate, vector);
    return !(powerIteration(space, iterate, map, ROUNDS) <= SINGULAR_CONDITION);
  }
}
