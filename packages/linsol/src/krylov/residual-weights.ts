import type { MassMatrix, Matrix, RunContext } from '@gnomon-ode/core';
import { SquareSystem } from '../square-system.js';

/**
 * Weights for residuals of M − γJ, which have the units of M y: the error weights over the size
 * of each row of M. An algebraic row is all γJ, so there the size is |γ|.
 */
export class ResidualWeights<V> {
  readonly vector: V;
  private readonly matrix: SquareSystem;
  private readonly rowSizes: Float64Array;
  private readonly values: Float64Array;
  private readonly write: (matrix: Matrix) => void;
  private time: number = NaN;

  constructor(
    private readonly context: RunContext<V>,
    private readonly mass: MassMatrix<V>,
  ) {
    const { space } = context;
    this.vector = space.create();
    this.matrix = new SquareSystem(space.length, undefined, 'mass');
    this.rowSizes = new Float64Array(space.length);
    this.values = new Float64Array(space.length);
    this.write = (matrix) => mass.fill(this.time, matrix);
  }

  update(t: number, gamma: number): void {
    const { rowSizes, values } = this;
    const { space, weights } = this.context;
    if (t !== this.time && (!this.mass.constant || Number.isNaN(this.time))) {
      this.time = t;
      this.matrix.fill(this.write, space);
      rowSizes.fill(0);
      this.matrix.forEach((row, _column, value) => (rowSizes[row] += Math.abs(value)));
    }
    space.read(weights, values);
    for (let i = 0; i < values.length; i++) values[i] /= rowSizes[i] || Math.abs(gamma) || 1;
    space.write(this.vector, values);
  }
}
