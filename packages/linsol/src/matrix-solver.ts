import type { Archive, LinearSolver, SolverContext, StepFailure } from '@gnomon-ode/core';
import { Assembly, type AssemblyPlan } from './jacobian/assembly.js';
import { agree, LocalEntries } from './local-entries.js';
import type { ComplexFactorization, Factorization } from './lu/factorization.js';
import type { Factorizer } from './lu/factorize.js';
import type { StoredMatrix } from './matrices/stored-matrix.js';

/** Solves with the factors of this rank's entries of M − γJ, exact or approximate. */
export class MatrixSolver<V> implements LinearSolver<V> {
  private readonly assembly: Assembly<V>;
  private readonly entries: LocalEntries<V>;
  private imaginaryEntries: LocalEntries<V> | undefined = undefined;
  private real: Factorization | undefined = undefined;
  private complex: ComplexFactorization | undefined = undefined;
  /** The matrices that `real` and `complex` read. */
  private realSource: StoredMatrix | undefined = undefined;
  private complexSource: StoredMatrix | undefined = undefined;
  /** The arguments of the last `factor` and `factorComplex`, for a checkpoint. */
  private gamma: number = NaN;
  private time: number = NaN;
  private gammaReal: number = NaN;
  private gammaImaginary: number = NaN;
  private complexTime: number = NaN;

  constructor(
    private readonly context: SolverContext<V>,
    plan: AssemblyPlan,
    private readonly factorizer: Required<Factorizer>,
  ) {
    this.assembly = new Assembly(context, plan);
    this.entries = new LocalEntries(context.space);
  }

  linearize(t: number, y: V, fy: V, h: number): StepFailure | undefined {
    this.context.work.jacobians++;
    const finite = this.assembly.linearize(t, y, fy, h);
    return agree(this.context.space, finite, 'non-finite-jacobian');
  }

  factor(gamma: number, t: number): StepFailure | undefined {
    const { assembly } = this;
    this.gamma = gamma;
    this.time = t;
    assembly.updateMass(t);
    const { jacobian } = assembly;
    if (this.real === undefined || this.realSource !== jacobian) {
      this.real = this.factorizer.real(jacobian);
      this.realSource = jacobian;
    }
    return this.conclude(this.real.factor(1, -gamma, assembly.mass));
  }

  solve(b: V): StepFailure | undefined {
    if (this.real === undefined) return 'linear-solver';
    this.real.solve(this.entries.open(b));
    this.entries.commit(b);
    return undefined;
  }

  factorComplex(gammaReal: number, gammaImaginary: number, t: number): StepFailure | undefined {
    const { assembly } = this;
    this.gammaReal = gammaReal;
    this.gammaImaginary = gammaImaginary;
    this.complexTime = t;
    assembly.updateMass(t);
    const { jacobian } = assembly;
    if (this.complex === undefined || this.complexSource !== jacobian) {
      this.complex = this.factorizer.complex(jacobian);
      this.complexSource = jacobian;
    }
    return this.conclude(this.complex.factor(-gammaReal, -gammaImaginary, assembly.mass));
  }

  solveComplex(bReal: V, bImaginary: V): StepFailure | undefined {
    if (this.complex === undefined) return 'linear-solver';
    this.imaginaryEntries ??= new LocalEntries(this.context.space);
    this.complex.solve(this.entries.open(bReal), this.imaginaryEntries.open(bImaginary));
    this.entries.commit(bReal);
    this.imaginaryEntries.commit(bImaginary);
    return undefined;
  }

  /** Pivots depend on the values alone, so factoring again gives the same bits. */
  persist(archive: Archive<V>): void {
    this.assembly.persist(archive);
    const gamma = archive.number('gamma', this.gamma);
    const time = archive.number('time', this.time);
    const gammaReal = archive.number('gammaReal', this.gammaReal);
    const gammaImaginary = archive.number('gammaImaginary', this.gammaImaginary);
    const complexTime = archive.number('complexTime', this.complexTime);
    if (!archive.restoring) return;
    if (!Number.isNaN(gamma)) this.factor(gamma, time);
    if (!Number.isNaN(gammaReal)) this.factorComplex(gammaReal, gammaImaginary, complexTime);
  }

  private conclude(regular: boolean): StepFailure | undefined {
    const { space, work } = this.context;
    work.factorizations++;
    if (space.maximum(regular ? 0 : 1) === 0) return undefined;
    return agree(space, this.assembly.mass?.isFinite() ?? true, 'non-finite') ?? 'singular-matrix';
  }
}
