import type { VectorSpace } from '@gnomon-ode/core';

/** A difference that is this nearly a sum of newer ones would only magnify noise. */
const DEPENDENCE: number = 1e-7;

/**
 * Anderson acceleration of z = g(z): the next iterate combines the last few values of g so that
 * the same combination of their weighted residuals is least (Walker and Ni, 2011).
 */
export class Anderson<V> {
  /** Past values of g and their residuals, newest first. */
  private readonly values: V[] = [];
  private readonly residuals: V[] = [];
  private readonly basis: V[] = [];
  private readonly R: Float64Array[];
  private readonly solution: Float64Array;
  private readonly row: Float64Array;
  private known: number = 0;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly depth: number,
  ) {
    this.R = Array.from({ length: depth }, () => new Float64Array(depth));
    this.solution = new Float64Array(depth);
    this.row = new Float64Array(depth + 1);
  }

  reset(): void {
    this.known = 0;
  }

  /** Overwrites `z` with the next iterate, given g(z). */
  advance(z: V, g: V, weights: V): void {
    const { space, row, solution } = this;
    const residual = this.newest(this.residuals);
    space.linearSum(residual, 1, g, -1, z);
    space.multiply(residual, residual, weights);
    space.copy(this.newest(this.values), g);
    const columns = this.factor(Math.min(this.known++, this.depth));

    row[0] = 1;
    for (let j = columns - 1; j >= 0; j--) {
      let sum = space.dot(this.basis[j], residual);
      for (let k = j + 1; k < columns; k++) sum -= this.R[j][k] * solution[k];
      solution[j] = row[j + 1] = sum / this.R[j][j];
      row[0] -= solution[j];
    }
    space.combine(z, columns + 1, row, this.values);
  }

  /** Moves the oldest vector to the front, to be written over. */
  private newest(history: V[]): V {
    const oldest = history.length > this.depth ? history.pop() : undefined;
    history.unshift(oldest ?? this.space.create());
    return history[0];
  }

  /** Modified Gram-Schmidt on the differences from the newest residual. Returns the rank used. */
  private factor(available: number): number {
    const { space, basis, residuals, R } = this;
    for (let j = 0; j < available; j++) {
      const column = (basis[j] ??= space.create());
      space.linearSum(column, 1, residuals[0], -1, residuals[j + 1]);
      const length = Math.sqrt(space.dot(column, column));
      for (let i = 0; i < j; i++) {
        R[i][j] = space.dot(basis[i], column);
        space.linearSum(column, 1, column, -R[i][j], basis[i]);
      }
      R[j][j] = j === 0 ? length : Math.sqrt(space.dot(column, column));
      if (!(R[j][j] > DEPENDENCE * length)) return j;
      space.linearSum(column, 1 / R[j][j], column, 0, column);
    }
    return available;
  }
}
