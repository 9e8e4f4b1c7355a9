// A linear solver of one's own: Thomas's algorithm, on a Jacobian taken by differences.
import assert from 'node:assert/strict';
import { createContainer, definePlugin, InputError, solve } from 'gnomon-ode';
import type { Archive, LinearSolver, LinearSolverContext, Options, StepFailure } from 'gnomon-ode';
import { checkLinearSolver } from 'gnomon-ode/testing';
import { frontError, nagumo } from './problem.js';

class Tridiagonal implements LinearSolver {
  private readonly lower: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly upper: Float64Array;
  private readonly pivots: Float64Array;
  private readonly probe: Float64Array;
  private readonly slope: Float64Array;
  private gamma: number = 0;

  constructor(private readonly context: LinearSolverContext<Float64Array>) {
    const { space, mass } = context;
    if (!space.flat || mass) {
      throw new InputError('linearSolver', 'thomas needs flat vectors, and takes no mass matrix.');
    }
    [this.lower, this.diagonal, this.upper, this.pivots, this.probe, this.slope] = Array.from(
      { length: 6 },
      () => space.create(),
    );
  }

  /** Columns three apart share no row, so three evaluations give all of J. */
  linearize(t: number, y: Float64Array, fy: Float64Array): StepFailure | undefined {
    const { probe, slope } = this;
    this.context.work.jacobians++;
    for (let first = 0; first < 3; first++) {
      probe.set(y);
      for (let j = first; j < y.length; j += 3) probe[j] += 1e-8 * (1 + Math.abs(y[j]));
      this.context.f(t, probe, slope);
      if (!slope.every(Number.isFinite)) return 'non-finite-jacobian';
      for (let j = first; j < y.length; j += 3) {
        const shift = probe[j] - y[j];
        this.diagonal[j] = (slope[j] - fy[j]) / shift;
        if (j > 0) this.upper[j - 1] = (slope[j - 1] - fy[j - 1]) / shift;
        if (j + 1 < y.length) this.lower[j + 1] = (slope[j + 1] - fy[j + 1]) / shift;
      }
    }
    return undefined;
  }

  factor(gamma: number): StepFailure | undefined {
    const { lower, diagonal, upper, pivots } = this;
    this.context.work.factorizations++;
    this.gamma = gamma;
    for (let i = 0; i < pivots.length; i++) {
      const fill = i > 0 ? (gamma * lower[i] * gamma * upper[i - 1]) / pivots[i - 1] : 0;
      pivots[i] = 1 - gamma * diagonal[i] - fill;
      if (pivots[i] === 0) return 'singular-matrix';
    }
    return undefined;
  }

  solve(b: Float64Array): undefined {
    const { lower, upper, pivots, gamma } = this;
    const last = b.length - 1;
    for (let i = 1; i <= last; i++) b[i] += (gamma * lower[i] * b[i - 1]) / pivots[i - 1];
    b[last] /= pivots[last];
    for (let i = last - 1; i >= 0; i--) b[i] = (b[i] + gamma * upper[i] * b[i + 1]) / pivots[i];
  }

  /** What a checkpoint must hold for a run to go on to the same bits. */
  persist(archive: Archive<Float64Array>): void {
    this.gamma = archive.number('gamma', this.gamma);
    for (const key of ['lower', 'diagonal', 'upper', 'pivots'] as const) {
      archive.vector(key, this[key]);
    }
  }
}

/** A factory serves every type of vector. This one has made sure that they are flat arrays. */
function thomas<V>(context: LinearSolverContext<V>): LinearSolver<V> {
  const flat = context as unknown as LinearSolverContext<Float64Array>;
  return new Tridiagonal(flat) as unknown as LinearSolver<V>;
}

const options: Options = {
  container: createContainer(definePlugin({ linearSolvers: { thomas } })),
  linearSolver: 'thomas',
};
const error: number = frontError(solve(nagumo(100), options).final);

console.log(`thomas: error ${error.toExponential(2)}`);
assert(error < 3e-4);
checkLinearSolver(thomas, { mass: false });
