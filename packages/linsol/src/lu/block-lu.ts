import type { StoredMatrix } from '../matrices/stored-matrix.js';
import type { Blocks } from '../matrices/structure.js';
import { factorComplexDense, factorDense, solveComplexDense, solveDense } from './dense-loops.js';
import type { ComplexFactorization, Factorization } from './factorization.js';

/** LU with partial pivoting of each diagonal block; a dense matrix is one block. */
export class BlockLu implements Factorization {
  private readonly factors: Float64Array;
  private readonly pivots: Int32Array;

  constructor(
    private readonly structure: Blocks,
    private readonly values: Float64Array,
  ) {
    this.factors = new Float64Array(values.length);
    this.pivots = new Int32Array(structure.size);
  }

  factor(shift: number, scale: number, mass?: StoredMatrix): boolean {
    const { factors, values, pivots } = this;
    const { size, block } = this.structure;
    for (let p = 0; p < values.length; p++) factors[p] = scale * values[p];
    if (mass) for (let p = 0; p < values.length; p++) factors[p] += shift * mass.values[p];
    for (let first = 0; first < size; first += block) {
      if (!mass) for (let j = 0; j < block; j++) factors[(first + j) * block + j] += shift;
      if (!factorDense(factors, first * block, block, pivots, first)) return false;
    }
    return true;
  }

  solve(b: Float64Array): void {
    const { size, block } = this.structure;
    for (let first = 0; first < size; first += block) {
      solveDense(this.factors, first * block, block, this.pivots, first, b);
    }
  }
}

export class ComplexBlockLu implements ComplexFactorization {
  private readonly factors: Float64Array;
  private readonly pivots: Int32Array;

  constructor(
    private readonly structure: Blocks,
    private readonly values: Float64Array,
  ) {
    this.factors = new Float64Array(2 * values.length);
    this.pivots = new Int32Array(structure.size);
  }

  factor(real: number, imaginary: number, mass?: StoredMatrix): boolean {
    const { factors, values, pivots } = this;
    const { size, block } = this.structure;
    for (let p = 0; p < values.length; p++) {
      factors[2 * p] = real * values[p] + (mass ? mass.values[p] : 0);
      factors[2 * p + 1] = imaginary * values[p];
    }
    for (let first = 0; first < size; first += block) {
      if (!mass) for (let j = 0; j < block; j++) factors[2 * ((first + j) * block + j)] += 1;
      if (!factorComplexDense(factors, 2 * first * block, block, pivots, first)) return false;
    }
    return true;
  }

  solve(bReal: Float64Array, bImaginary: Float64Array): void {
    const { factors, pivots } = this;
    const { size, block } = this.structure;
    for (let first = 0; first < size; first += block) {
      solveComplexDense(factors, 2 * first * block, block, pivots, first, bReal, bImaginary);
    }
  }
}
