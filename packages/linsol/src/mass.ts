import type { Derivative, MassMatrix, Matrix, Sparsity, VectorSpace } from '@gnomon-ode/core';
import { agree, LocalEntries } from './local-entries.js';
import { CallbackMatrix } from './matrices/callback-matrix.js';
import { SquareSystem } from './square-system.js';

/**
 * The mass matrix that `fill` writes, factored when first needed. Without `sparsity`, the entries
 * that it sets are learnt. On a distributed space it couples the entries of one rank only.
 */
export function createMassMatrix<V>(
  space: VectorSpace<V>,
  fill: (t: number, M: Matrix) => void,
  constant: boolean,
  sparsity: Sparsity | undefined,
): MassMatrix<V> {
  const system = new SquareSystem(space.length, sparsity, 'mass');
  const input = new LocalEntries(space);
  const output = new LocalEntries(space);
  let time = NaN;
  let factored = false;
  let failure: ReturnType<MassMatrix<V>['solve']>;
  const write = (matrix: Matrix): void => fill(time, matrix);
  const moveTo = (t: number): void => {
    if (t === time || (constant && !Number.isNaN(time))) return;
    time = t;
    factored = false;
    system.fill(write, space);
  };
  return {
    constant,
    fill,
    multiply(t, x, out) {
      moveTo(t);
      system.multiply(input.open(x), output.open(out));
      output.commit(out);
    },
    solve(t, b) {
      moveTo(t);
      if (!factored) {
        failure =
          agree(space, system.isFinite(), 'non-finite') ??
          agree(space, system.factor(), 'singular-matrix');
        factored = true;
      }
      if (failure) return failure;
      system.solve(input.open(b));
      input.commit(b);
      return undefined;
    },
  };
}

/** The term G(t, y) y, for the G that `fill` writes. */
export function matrixProduct<V>(
  space: VectorSpace<V>,
  fill: (t: number, y: V, G: Matrix) => void,
  sparsity: Sparsity | undefined,
): Derivative<V> {
  const store = new CallbackMatrix(space.length, sparsity, 'matrix');
  const input = new LocalEntries(space);
  const output = new LocalEntries(space);
  let time = 0;
  let state: V;
  const write = (matrix: Matrix): void => fill(time, state, matrix);
  return (t, y, out) => {
    time = t;
    state = y;
    store.fill(write, space).multiply(input.open(y), output.open(out));
    output.commit(out);
  };
}
