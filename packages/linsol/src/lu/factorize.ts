import type { Width } from '../kernels/workspace.js';
import type { StoredMatrix } from '../matrices/stored-matrix.js';
import { SparseLu } from '../sparse/sparse-lu.js';
import { BandLu } from './band-lu.js';
import { BlockLu } from './block-lu.js';
import type { Factorization } from './factorization.js';
import { unrolledBandLu } from './unrolled-band-lu.js';
import { unrolledBlockLu } from './unrolled-block-lu.js';

/** Prepares the real or complex factors of a matrix. */
export type Factorizer = (matrix: StoredMatrix, width: Width) => Factorization;

/** LU with pivoting, in the form that suits the matrix. */
export function pivotedLu({ structure, values }: StoredMatrix, width: Width): Factorization {
  if (structure.kind === 'pattern') return new SparseLu(structure, values, width);
  if (structure.kind === 'band') {
    return unrolledBandLu(structure, values, width) ?? new BandLu(structure, values, width);
  }
  return unrolledBlockLu(structure, values, width) ?? new BlockLu(structure, values, width);
}
