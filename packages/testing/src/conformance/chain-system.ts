import type { Matrix, Problem } from '@gnomon-ode/core';

/** The unknowns of the test system, and of each of its blocks. */
export const SIZE: number = 12;
const BLOCK: number = 3;

/** How a test system is coupled. */
export interface Coupling {
  /** `band` (the default) is tridiagonal, and `block` is cut into blocks of three. */
  readonly structure?: 'band' | 'block';
  /** Keep J and M symmetric, and M − γJ positive definite. Default false. */
  readonly symmetric?: boolean;
}

/** A nonlinear chain of cells, with the products that a solver's answers are checked against. */
export class ChainSystem {
  constructor(private readonly coupling: Coupling) {}

  /** A state that differs with `seed`. */
  state(seed: number): Float64Array {
    return Float64Array.from({ length: SIZE }, (_, i) => 1 + 0.5 * Math.sin(seed + 1.3 * i));
  }

  f(t: number, y: Float64Array): Float64Array {
    return this.product((i, j) => this.link(i, j), y).map((sum, i) => sum - (1 + t) * y[i] ** 3);
  }

  jacobian(t: number, y: Float64Array): (i: number, j: number) => number {
    return (i, j) => this.link(i, j) - (i === j ? 3 * (1 + t) * y[i] ** 2 : 0);
  }

  /** The entries of M(t), or of the identity. */
  mass(t: number, present: boolean): (i: number, j: number) => number {
    if (!present) return (i, j) => Number(i === j);
    return (i, j) => (i === j ? 2 + t : this.link(i, j) === 0 ? 0 : 0.3);
  }

  product(entry: (i: number, j: number) => number, x: Float64Array): Float64Array {
    return x.map((_, i) => x.reduce((sum, value, j) => sum + entry(i, j) * value, 0));
  }

  problem({
    jacobian = false,
    mass = false,
  }: { jacobian?: boolean; mass?: boolean } = {}): Problem {
    const problem: Problem = {
      tspan: [0, 1],
      y0: this.state(0),
      implicit: (t, y, ydot) => ydot.set(this.f(t, y)),
      sparsity: this.coupling.structure === 'block' ? { block: BLOCK } : { band: [1, 1] },
    };
    if (jacobian) problem.jacobian = (t, y, J) => this.fill(this.jacobian(t, y), J);
    if (mass) problem.mass = (t, M) => this.fill(this.mass(t, true), M);
    return problem;
  }

  private link(i: number, j: number): number {
    const { structure, symmetric } = this.coupling;
    if (i === j) return -8 - (i % 4);
    if (structure === 'block' && Math.floor(i / BLOCK) !== Math.floor(j / BLOCK)) return 0;
    if (Math.abs(i - j) > 1) return 0;
    return j > i || symmetric ? 3 : 1;
  }

  private fill(entry: (i: number, j: number) => number, matrix: Matrix): void {
    for (let i = 0; i < SIZE; i++) {
      for (let j = 0; j < SIZE; j++) if (entry(i, j) !== 0) matrix.set(i, j, entry(i, j));
    }
  }
}
