import type { Archive, Matrix, Sparsity } from '@gnomon-ode/core';
import type { Factorization } from './lu/factorization.js';
import { pivotedLu } from './lu/factorize.js';
import { CallbackMatrix } from './matrices/callback-matrix.js';
import { chooseLayout, type Storage } from './matrices/layout.js';
import { allocateMatrix, type StoredMatrix } from './matrices/stored-matrix.js';
import { forEachEntry, sameLayout } from './matrices/structure.js';

/** A matrix A that a callback fills, with its products and its LU, on plain arrays. */
export class SquareSystem {
  private readonly store: CallbackMatrix;
  private lu: { source: StoredMatrix; copy: StoredMatrix; factors: Factorization } | undefined;

  /**
   * @param sparsity Without it, the entries that the callback sets are learnt.
   * @param field The name of the callback, for messages.
   * @param storage The direct solver to use.
   */
  constructor(
    size: number,
    sparsity: Sparsity | undefined,
    field: string,
    private readonly storage: Storage = 'auto',
  ) {
    this.store = new CallbackMatrix(size, sparsity, field, storage === 'dense' ? size : undefined);
  }

  /**
   * Has `write` fill a zeroed A; it is called again if it sets entries not seen before. If it is
   * collective, pass the vector space as `ranks`.
   */
  fill(write: (A: Matrix) => void, ranks?: { maximum(value: number): number }): void {
    this.store.fill(write, ranks);
  }

  /** Whether every entry of A is finite. */
  isFinite(): boolean {
    return this.store.matrix.isFinite();
  }

  /** Calls `visit` with each stored entry of A, row by row. */
  forEach(visit: (row: number, column: number, value: number) => void): void {
    const { structure, values } = this.store.matrix;
    forEachEntry(structure, (row, column, position) => visit(row, column, values[position]));
  }

  /** out = A x, where `out` is not `x`. */
  multiply(x: Float64Array, out: Float64Array): void {
    this.store.matrix.multiply(x, out);
  }

  /** Factors `shift` I + `scale` A, and leaves A alone. False if that is singular. */
  factor(shift: number = 0, scale: number = 1): boolean {
    const source = this.store.matrix;
    if (this.lu?.source !== source) {
      const layout = chooseLayout(source.structure, this.storage);
      const copy = sameLayout(layout, source.structure) ? source : allocateMatrix(layout, 'matrix');
      this.lu = { source, copy, factors: pivotedLu(copy, 1) };
    }
    const { copy, factors } = this.lu;
    if (copy !== source) {
      copy.values.fill(0);
      copy.addMatrix(source);
    }
    return factors.factor(shift, scale, 0, undefined);
  }

  /** Overwrites `b` with the solution, by the factors of the last successful `factor`. */
  solve(b: Float64Array): void {
    if (!this.lu) throw new RangeError('SquareSystem: call factor before solve.');
    this.lu.factors.solve(b, b);
  }

  /** Saves or restores the entries learnt, which decide the order of elimination, but no values. */
  persist(archive: Archive): void {
    this.store.persist(archive);
  }
}
