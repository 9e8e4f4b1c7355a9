import type { Archive, LinearSolver, SolverContext, StepFailure } from '@gnomon-ode/core';
import { arenaOf } from '@gnomon-ode/nvector';
import { MatrixAssembly, type AssemblyPlan } from './jacobian/assembly.js';
import type { Width } from './kernels/records.js';
import { agree, LocalEntries } from './local-entries.js';
import type { Factorization } from './lu/factorization.js';
import type { Factorizer } from './lu/factorize.js';
import type { StoredMatrix } from './matrices/stored-matrix.js';

/**
 * At a huge γ, M is lost in the rounding of γJ, and a conserved quantity makes the rest singular.
 * In the rows where that is so, this tries `factor` with J's diagonal larger by a few units in the
 * last place. It leaves J as it was, so that later factors do not depend on this one.
 */
function withStifferDiagonal(
  { jacobian, mass }: Pick<MatrixAssembly<unknown>, 'jacobian' | 'mass'>,
  gamma: number,
  factor: () => boolean,
): boolean {
  const { values, size } = jacobian;
  const originals = new Map<number, number>();
  for (let i = 0; i < size; i++) {
    const p = jacobian.position(i, i);
    const change = 8 * Number.EPSILON * values[p];
    const own = mass ? Math.abs(mass.values[p]) : 1;
    if (!(own > 0 && gamma * Math.abs(change) > own)) continue;
    originals.set(p, values[p]);
    values[p] += change;
  }
  const regular = originals.size > 0 && factor();
  for (const [p, value] of originals) values[p] = value;
  return regular;
}

/** The real or the complex factors, and what they were made from. */
export class Factors {
  lu: Factorization | undefined = undefined;
  source: StoredMatrix | undefined = undefined;
  usable: boolean = false;
  gammaReal: number = NaN;
  gammaImaginary: number = 0;
  time: number = 0;

  constructor(readonly width: Width) {}
}

/** Solves with the factors of this rank's entries of M − γJ, exact or approximate. */
export class MatrixSolver<V> implements LinearSolver<V> {
  readonly assembly: MatrixAssembly<V>;
  protected readonly entries: LocalEntries<V>;
  private secondEntries: LocalEntries<V> | undefined = undefined;
  protected readonly real: Factors = new Factors(1);
  protected readonly complex: Factors = new Factors(2);

  constructor(
    private readonly context: SolverContext<V>,
    plan: AssemblyPlan,
    private readonly factorizer: Factorizer,
  ) {
    this.assembly = new MatrixAssembly(context, plan);
    this.entries = new LocalEntries(context.space);
  }

  protected get imaginaryEntries(): LocalEntries<V> {
    return (this.secondEntries ??= new LocalEntries(this.context.space));
  }

  linearize(t: number, y: V, fy: V, h: number): StepFailure | undefined {
    this.context.work.jacobians++;
    const finite = this.assembly.linearize(t, y, fy, h);
    return agree(this.context.space, finite, 'non-finite-jacobian');
  }

  factor(gamma: number, t: number): StepFailure | undefined {
    return this.refactor(this.real, gamma, 0, t);
  }

  solve(b: V): StepFailure | undefined {
    const { lu, usable } = this.real;
    if (!usable || lu === undefined) return 'singular-matrix';
    const values = this.entries.open(b);
    lu.solve(values, values);
    this.entries.commit(b);
    return undefined;
  }

  factorComplex(gammaReal: number, gammaImaginary: number, t: number): StepFailure | undefined {
    return this.refactor(this.complex, gammaReal, gammaImaginary, t);
  }

  solveComplex(bReal: V, bImaginary: V): StepFailure | undefined {
    const { lu, usable } = this.complex;
    if (!usable || lu === undefined) return 'singular-matrix';
    lu.solve(this.entries.open(bReal), this.imaginaryEntries.open(bImaginary));
    this.entries.commit(bReal);
    this.imaginaryEntries.commit(bImaginary);
    return undefined;
  }

  /** Makes the next factorisations ask the factorizer again. */
  discardFactors(): void {
    this.real.source = this.complex.source = undefined;
  }

  /** Pivots depend on the values alone, so factoring again gives the same bits. */
  persist(archive: Archive<V>): void {
    this.assembly.persist(archive);
    for (const key of ['real', 'complex'] as const) {
      const factors = this[key];
      const section = archive.section(key);
      const real = section.number('gammaReal', factors.gammaReal);
      const imaginary = section.number('gammaImaginary', factors.gammaImaginary);
      const time = section.number('time', factors.time);
      if (Number.isNaN(real)) continue;
      (archive.restoring ? this.prepare(factors, time) : factors.lu)?.persist?.(section);
      if (archive.restoring) this.refactor(factors, real, imaginary, time);
    }
  }

  /** Brings M to the time t, and returns factors for the structure that the matrices then have. */
  private prepare(factors: Factors, t: number): Factorization {
    this.assembly.updateMass(t);
    const { jacobian, deferred } = this.assembly;
    if (factors.source === jacobian && factors.lu) return factors.lu;
    factors.lu = this.factorizer(
      jacobian,
      factors.width,
      arenaOf(this.context.space),
      deferred?.rows,
    );
    factors.source = jacobian;
    return factors.lu;
  }

  protected refactor(
    factors: Factors,
    real: number,
    imaginary: number,
    t: number,
  ): StepFailure | undefined {
    const { assembly } = this;
    const { space, work } = this.context;
    factors.gammaReal = real;
    factors.gammaImaginary = imaginary;
    factors.time = t;
    const lu = this.prepare(factors, t);
    const { mass } = assembly;
    work.factorizations++;
    const regular =
      lu.factor(1, -real, -imaginary, mass?.values) ||
      withStifferDiagonal(assembly, Math.hypot(real, imaginary), () =>
        lu.factor(1, -real, -imaginary, mass?.values),
      );
    factors.usable = space.maximum(regular ? 0 : 1) === 0;
    if (factors.usable) return undefined;
    return agree(space, mass?.isFinite() ?? true, 'non-finite') ?? 'singular-matrix';
  }
}
