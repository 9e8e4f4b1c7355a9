import type { Archive } from '@gnomon-ode/core';
import type { MatrixAssembly } from './jacobian/assembly.js';
import type { DeferredRows } from './jacobian/deferred-rows.js';
import type { Width } from './kernels/records.js';
import type { Factorization } from './lu/factorization.js';
import { SquareSystem } from './square-system.js';

/** The residual that may be left in the sparse rows, as a share of the solution: most and least. */
const LOOSEST: number = 1e-3;
const TIGHTEST: number = 1e-9;
/** The same as a share of the tolerance that the caller gives. */
const TOLERANCE_SHARE: number = 0.1;
/** A round gains about eight digits. If this many are too few, the products are unreliable. */
const MOST_ROUNDS: number = 4;

/** A vector x with the residual that it leaves. Imaginary parts follow the real ones. */
class Iterate {
  readonly x: Float64Array;
  readonly residual: Float64Array;
  /** The residual in the dense rows, which is kept out of `residual`. */
  readonly denseResidual: Float64Array;

  constructor(length: number, denseLength: number) {
    this.x = new Float64Array(length);
    this.residual = new Float64Array(length);
    this.denseResidual = new Float64Array(denseLength);
  }

  clear(): void {
    this.x.fill(0);
    this.residual.fill(0);
    this.denseResidual.fill(0);
  }

  /** Adds (`re` + i `im`) times another. */
  add(re: number, im: number, other: Iterate): void {
    addMultiple(this.x, re, im, other.x);
    addMultiple(this.residual, re, im, other.residual);
    addMultiple(this.denseResidual, re, im, other.denseResidual);
  }
}

function addMultiple(sum: Float64Array, re: number, im: number, x: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += re * x[i];
  if (im === 0) return;
  for (let i = 0, half = sum.length / 2; i < half; i++) {
    sum[i] -= im * x[half + i];
    sum[half + i] += im * x[i];
  }
}

/** The root mean square of x times the weights, which serve its real and its imaginary part. */
function weightedNorm(x: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let from = 0; from < x.length; from += weights.length) {
    for (let i = 0; i < weights.length; i++) sum += (x[from + i] * weights[i]) ** 2;
  }
  return Math.sqrt(sum / weights.length);
}

/**
 * Solves with M − γJ by block elimination, where k dense rows of J are known only by products. The
 * sparse factors solve the other rows, and a Schur complement of k × k then solves those. It takes k
 * products to set up, and one for each solve.
 *
 * A difference quotient is good to eight digits, and a long step multiplies its error by γ. In a
 * conserved quantity nothing damps that. The same error shows in the residual of the sparse rows,
 * though, and iterative refinement removes it from all rows together.
 */
export class Border<V> {
  /** For each dense row, a unit change of its unknown, and the change that the sparse rows make of it. */
  private readonly basis: Iterate[];
  private readonly schur: SquareSystem;
  private readonly iterate: Iterate;
  private readonly coefficients: Float64Array;
  /** The real and the imaginary part of a correction, and room for a product. */
  private readonly correction: Float64Array[];
  private readonly product: Float64Array;
  private readonly residualWeights: Float64Array;
  private gammaReal: number = 0;
  private gammaImaginary: number = 0;

  /** @param lu The factors of the matrix without the dense rows. */
  constructor(
    private readonly assembly: MatrixAssembly<V>,
    readonly dense: DeferredRows<V>,
    readonly lu: Factorization,
    private readonly width: Width,
  ) {
    const size = dense.probe.y.length;
    const unknowns = width * dense.rows.length;
    this.iterate = new Iterate(width * size, unknowns);
    this.basis = Array.from(dense.rows, () => new Iterate(width * size, unknowns));
    this.schur = new SquareSystem(unknowns, undefined, 'jacobian', 'dense');
    this.coefficients = new Float64Array(unknowns);
    this.correction = Array.from({ length: width }, () => new Float64Array(size));
    this.product = new Float64Array(size);
    this.residualWeights = new Float64Array(size);
  }

  /** Call after `lu` is factored with this γ. False if products do not give the Schur complement. */
  factor(gammaReal: number, gammaImaginary: number): boolean {
    this.gammaReal = gammaReal;
    this.gammaImaginary = gammaImaginary;
    this.weighResiduals();
    const refined = this.basis.every((vector, k) => {
      vector.clear();
      for (const part of this.correction) part.fill(0);
      this.correction[0][this.dense.rows[k]] = 1;
      // The matrix holds this column whole, so its product takes no evaluation.
      this.applyCorrection(vector, this.assembly.jacobian);
      for (let round = 0; round < MOST_ROUNDS; round++) {
        this.solveSparseRows(vector);
        if (this.isAccurate(vector, Infinity)) return true;
      }
      return false;
    });
    return refined && this.factorSchurComplement();
  }

  /** Overwrites the right-hand side with the solution, or leaves it and returns false. */
  solve(re: Float64Array, im: Float64Array, tolerance: number): boolean {
    const { iterate, width } = this;
    const size = re.length;
    iterate.clear();
    iterate.residual.set(re);
    if (width === 2) iterate.residual.set(im, size);
    this.moveDenseResidual(iterate);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.solveSparseRows(iterate);
      this.solveDenseRows(iterate);
      if (!this.isAccurate(iterate, TOLERANCE_SHARE * tolerance)) continue;
      re.set(iterate.x.subarray(0, size));
      if (width === 2) im.set(iterate.x.subarray(size));
      return true;
    }
    return false;
  }

  /** The basis is saved, because making it again would call the user's functions. */
  persist(archive: Archive): void {
    this.gammaReal = archive.number('gammaReal', this.gammaReal);
    this.gammaImaginary = archive.number('gammaImaginary', this.gammaImaginary);
    archive.array('residualWeights', this.residualWeights);
    this.basis.forEach((vector, k) => {
      archive.array(`x${k}`, vector.x);
      archive.array(`residual${k}`, vector.residual);
      archive.array(`denseResidual${k}`, vector.denseResidual);
    });
    if (archive.restoring) this.factorSchurComplement();
  }

  private solveSparseRows(iterate: Iterate): void {
    const { correction, width } = this;
    const size = this.product.length;
    for (let part = 0; part < width; part++) {
      correction[part].set(iterate.residual.subarray(part * size, (part + 1) * size));
    }
    this.lu.solve(correction[0], correction[width - 1]);
    this.applyCorrection(iterate, this.assembly);
  }

  private applyCorrection(iterate: Iterate, jacobian: Pick<MatrixAssembly<V>, 'multiply'>): void {
    const { assembly, correction, product, width } = this;
    const { x, residual } = iterate;
    const size = product.length;
    for (let part = 0; part < width; part++) {
      const step = correction[part];
      const own = part * size;
      assembly.mass?.multiply(step, product);
      const timesMass = assembly.mass ? product : step;
      for (let i = 0; i < size; i++) {
        x[own + i] += step[i];
        residual[own + i] -= timesMass[i];
      }
      jacobian.multiply(step, product);
      const { gammaReal } = this;
      for (let i = 0; i < size; i++) residual[own + i] += gammaReal * product[i];
      if (width === 1) continue;
      const across = part === 0 ? this.gammaImaginary : -this.gammaImaginary;
      for (let i = 0; i < size; i++) residual[size - own + i] += across * product[i];
    }
    this.moveDenseResidual(iterate);
  }

  private solveDenseRows(iterate: Iterate): void {
    const { basis, coefficients, width } = this;
    coefficients.set(iterate.denseResidual);
    this.schur.solve(coefficients);
    for (let k = 0; k < basis.length; k++) {
      iterate.add(coefficients[k], width === 2 ? coefficients[basis.length + k] : 0, basis[k]);
    }
  }

  private moveDenseResidual({ residual, denseResidual }: Iterate): void {
    const { rows } = this.dense;
    for (let from = 0, k = 0; from < residual.length; from += this.product.length) {
      for (const row of rows) {
        denseResidual[k++] += residual[from + row];
        residual[from + row] = 0;
      }
    }
  }

  private isAccurate({ x, residual, denseResidual }: Iterate, tolerance: number): boolean {
    const size = weightedNorm(x, this.dense.probe.weights);
    const target = Math.max(TIGHTEST * size, Math.min(LOOSEST * size, tolerance));
    const finite = size < Infinity && denseResidual.every(Number.isFinite);
    return finite && weightedNorm(residual, this.residualWeights) <= target;
  }

  /** A complex one is factored as a real one of twice the size. */
  private factorSchurComplement(): boolean {
    const count = this.basis.length;
    this.schur.fill((matrix) =>
      this.basis.forEach(({ denseResidual }, column) => {
        for (let row = 0; row < denseResidual.length; row++) {
          matrix.set(row, column, -denseResidual[row]);
          if (this.width === 1) continue;
          if (row < count) matrix.set(row + count, column + count, -denseResidual[row]);
          else matrix.set(row - count, column + count, denseResidual[row]);
        }
      }),
    );
    return this.schur.factor();
  }

  /** A residual is measured against the change that one tolerance of y makes in its row. */
  private weighResiduals(): void {
    const { residualWeights, product } = this;
    const { mass, jacobian } = this.assembly;
    const { weights } = this.dense.probe;
    if (!mass) return residualWeights.set(weights);
    const tolerances = weights.map((weight) => (weight > 0 ? 1 / weight : 0));
    mass.sumRows(tolerances, residualWeights, true);
    jacobian.sumRows(tolerances, product, true);
    const gamma = Math.hypot(this.gammaReal, this.gammaImaginary);
    for (let i = 0; i < product.length; i++) {
      residualWeights[i] = 1 / (residualWeights[i] || gamma * product[i] || Infinity);
    }
  }
}
