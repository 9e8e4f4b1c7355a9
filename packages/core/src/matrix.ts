import type { StepFailure } from './errors.js';

/** What a `jacobian`, `mass` or `matrix` callback fills. It arrives zeroed; indices start at 0. */
export interface Matrix {
  readonly size: number;
  get(row: number, column: number): number;
  set(row: number, column: number, value: number): void;
  add(row: number, column: number, value: number): void;
}

/** Where a matrix may be nonzero. `pattern[row]` lists the columns of that row. */
export type Sparsity =
  | { readonly band: readonly [lower: number, upper: number] | readonly number[] }
  | { readonly block: number }
  | { readonly pattern: readonly ArrayLike<number>[] }
  | 'detect';

/** The M of M y' = f. */
export interface MassMatrix<V> {
  /** True if M is declared not to depend on t. */
  readonly constant: boolean;
  /** Writes M(t) into a zeroed matrix. */
  fill(t: number, matrix: Matrix): void;
  /** out = M(t) x, where `out` is not `x`. */
  multiply(t: number, x: V, out: V): void;
  /** Overwrites `b` with M(t)⁻¹ b. */
  solve(t: number, b: V): StepFailure | undefined;
}
