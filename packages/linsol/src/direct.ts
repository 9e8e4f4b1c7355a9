import {
  InputError,
  type LinearSolver,
  type LinearSolverContext,
  type LinearSolverFactory,
} from '@gnomon-ode/core';
import { activeTerms } from './jacobian/parts.js';
import { isDistributed } from './local-entries.js';
import { pivotedLu } from './lu/factorize.js';
import { chooseLayout, SMALL_SIZE, type Storage } from './matrices/layout.js';
import { MatrixSolver } from './matrix-solver.js';

/** Whether every term is declared block-diagonal, so that no entry couples two ranks. */
export function isCellLocal<V>(context: LinearSolverContext<V>): boolean {
  return activeTerms(context).every(
    ({ sparsity }) => typeof sparsity === 'object' && 'block' in sparsity,
  );
}

function direct<V>(context: LinearSolverContext<V>, storage: Storage): LinearSolver<V> {
  if (isDistributed(context.space) && !isCellLocal(context)) {
    const reason = `'${storage}' sees one rank's entries only. On distributed vectors choose a Krylov solver such as 'gmres', with a preconditioner.`;
    throw new InputError('linearSolver', reason);
  }
  const denseUpTo = storage === 'dense' ? Infinity : SMALL_SIZE;
  return new MatrixSolver(
    context,
    { denseUpTo, layout: (entries) => chooseLayout(entries, storage) },
    pivotedLu,
  );
}

/** Dense LU with partial pivoting. */
export const denseSolver: LinearSolverFactory = (context) => direct(context, 'dense');
/** Band LU with pivoting. */
export const bandSolver: LinearSolverFactory = (context) => direct(context, 'band');
/** LU of each block of a block-diagonal matrix. */
export const blockSolver: LinearSolverFactory = (context) => direct(context, 'block');
/** Chooses a solver from the sparsity and the size. */
export const autoSolver: LinearSolverFactory = (context) => direct(context, 'auto');
