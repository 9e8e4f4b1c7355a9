import type { StoredMatrix } from '../matrices/stored-matrix.js';
import { BandLu, ComplexBandLu } from './band-lu.js';
import { BlockLu, ComplexBlockLu } from './block-lu.js';
import type { ComplexFactorization, Factorization } from './factorization.js';

/** How matrices of one structure are factored. */
export interface Factorizer {
  real(matrix: StoredMatrix): Factorization;
  complex?(matrix: StoredMatrix): ComplexFactorization;
}

/** LU with pivoting, in the form that suits the matrix. */
export const pivotedLu: Required<Factorizer> = {
  real({ structure, values }) {
    if (structure.kind === 'pattern') throw new RangeError('No sparse LU.');
    return structure.kind === 'band'
      ? new BandLu(structure, values)
      : new BlockLu(structure, values);
  },
  complex({ structure, values }) {
    if (structure.kind === 'pattern') throw new RangeError('No sparse LU.');
    if (structure.kind === 'band') return new ComplexBandLu(structure, values);
    return new ComplexBlockLu(structure, values);
  },
};
