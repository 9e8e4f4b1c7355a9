import {
  InputError,
  type LinearSolverContext,
  type Preconditioner,
  type PreconditionerFactory,
} from '@gnomon-ode/core';
import { activeTerms, type Undeclared } from './jacobian/parts.js';
import { type Factorizer, learningLu } from './lu/factorize.js';
import { chooseLayout, SMALL_SIZE } from './matrices/layout.js';
import {
  bandStructure,
  declaredStructure,
  denseStructure,
  forEachEntry,
  type Structure,
  toPattern,
} from './matrices/structure.js';
import { MatrixSolver } from './matrix-solver.js';
import { incompleteLu } from './sparse/incomplete-lu.js';

/** How far from the diagonal `band` and `block` look when they choose their own shape. */
const NEAR: number = 12;

/**
 * Factors the part of this rank's M − γJ that `keep` names. J is first taken in its whole pattern,
 * since differences in a narrower one would add the far entries to the near ones. Dense rows
 * are left out of a difference Jacobian, and each costs about one more iteration.
 */
function approximate<V>(
  context: LinearSolverContext<V>,
  keep: (entries: Structure) => Structure,
  factorizer: Factorizer = learningLu,
): Preconditioner<V> {
  const fallback: Undeclared['fallback'] = (size, detectStrong) =>
    context.space.globalLength <= 1000
      ? denseStructure(size)
      : (detectStrong() ?? toPattern(keep(bandStructure(size, 1, 1))));
  const plan = { denseUpTo: SMALL_SIZE, fallback, layout: keep, defersDenseRows: true };
  return new MatrixSolver(context, plan, factorizer);
}

function nearBand(entries: Structure): Structure {
  if (entries.kind === 'band') return entries;
  let [lower, upper] = [0, 0];
  forEachEntry(entries, (row, column) => {
    if (Math.abs(row - column) > NEAR) return;
    lower = Math.max(lower, row - column);
    upper = Math.max(upper, column - row);
  });
  return bandStructure(entries.size, lower, upper);
}

/** The largest small blocks that are nearly full. */
function cells(entries: Structure): Structure {
  const { size } = entries;
  if (entries.kind === 'block' && entries.block < size) return entries;
  for (let block = Math.min(2 * NEAR, size); block > 1; block--) {
    if (size % block !== 0) continue;
    let inside = 0;
    forEachEntry(entries, (row, column) => {
      if (Math.floor(row / block) === Math.floor(column / block)) inside++;
    });
    if (inside > 0.75 * size * block) return { kind: 'block', size, block };
  }
  return { kind: 'block', size, block: 1 };
}

/** The diagonal of M − γJ. */
export const jacobiPreconditioner: PreconditionerFactory = (context) =>
  approximate(context, ({ size }) => ({ kind: 'block', size, block: 1 }));

/** Its diagonal blocks: of the size `krylov.block`, or of the cells. */
export const blockPreconditioner: PreconditionerFactory = (context) => {
  const { length: size } = context.space;
  const asked = context.options.krylov?.block;
  if (asked !== undefined && size % asked !== 0) {
    throw new InputError('krylov.block', `${asked} does not divide the ${size} unknowns.`);
  }
  const declared = activeTerms(context).flatMap(({ sparsity }) =>
    typeof sparsity === 'object' && 'block' in sparsity ? [sparsity.block] : [],
  );
  const block = asked ?? Math.max(0, ...declared);
  return approximate(context, block > 0 ? () => declaredStructure(size, { block }) : cells);
};

/** Its diagonals: those of `krylov.band`, of a declared band, or those near the main one. */
export const bandPreconditioner: PreconditionerFactory = (context) => {
  const band = context.options.krylov?.band;
  return approximate(context, band ? ({ size }) => declaredStructure(size, { band }) : nearBand);
};

/** Its incomplete LU, with no fill. */
export const ilu0Preconditioner: PreconditionerFactory = (context) =>
  approximate(context, toPattern, incompleteLu);

/** The exact LU of each rank's own entries. */
export const luPreconditioner: PreconditionerFactory = (context) =>
  approximate(context, (entries) => chooseLayout(entries, 'auto'));
