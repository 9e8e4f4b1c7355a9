import {
  InputError,
  type MassMatrix,
  type Matrix,
  type Problem,
  type Sparsity,
  type VectorSpace,
} from '@gnomon-ode/core';
import { check, isList, type Check } from '@gnomon-ode/core/internal';
import type { Toolkit } from '../toolkit.js';
import { fillingMatrix } from './callback-results.js';
import { checkLength } from './lengths.js';
import { withParams } from './params.js';
import { fillsThirdArgument } from './source-text.js';

const checkDiagonal: Check = check.listOf(check.finite);
const checkRows: Check = check.listOf(checkDiagonal);

/** A flat list of numbers is the diagonal of M. */
function isDiagonal(mass: ArrayLike<unknown>): mass is ArrayLike<number> {
  return typeof mass[0] === 'number';
}

/** Checks the form of the field `mass`. */
export const checkMass: Check = (value, field) => {
  if (!isList(value)) return check.callback(value, field);
  (isDiagonal(value) ? checkDiagonal : checkRows)(value, field);
};

/** A `mass` written like a Jacobian, as (t, y, M), may ask y for its length and nothing more. */
function withoutState(mass: unknown, length: number): (t: number, matrix: Matrix) => unknown {
  const get = (_target: object, key: PropertyKey): number => {
    if (key === 'length') return length;
    throw new InputError('mass', 'it takes (t, M): M cannot depend on y.');
  };
  const y = new Proxy({}, { get });
  return (t, matrix) => (mass as (...args: unknown[]) => unknown)(t, y, matrix);
}

export function readMass<V>(
  { mass, constantMass = false, params }: Problem<V>,
  space: VectorSpace<V>,
  sparsity: Sparsity | undefined,
  toolkit: Toolkit,
): MassMatrix<V> | undefined {
  if (mass === undefined) return undefined;
  if (typeof mass === 'function') {
    if (mass.length !== 1) {
      // With params, a third argument is theirs. Without, it shows a function of (t, y, M).
      const takesState =
        mass.length > 2 && (params === undefined || mass.length > 3 || fillsThirdArgument(mass));
      const bound = withParams(mass, params);
      const fillAt = takesState ? withoutState(bound, space.length) : bound;
      return toolkit.mass(
        space,
        fillingMatrix<[number, Matrix]>(fillAt, 'mass'),
        constantMass,
        sparsity,
      );
    }
    // A function of the matrix alone cannot depend on t.
    const fill = (_t: number, matrix: Matrix): void => {
      if (!isList((mass as unknown as (matrix: Matrix) => unknown)(matrix))) return;
      throw new InputError('mass', 'a function of t takes (t, M), and fills M.');
    };
    return toolkit.mass(space, fill, true, sparsity);
  }
  checkLength(mass, space.length, 'mass');
  if (isDiagonal(mass)) {
    const diagonal = Float64Array.from(mass);
    const fill = (_t: number, matrix: Matrix): void =>
      diagonal.forEach((value, i) => matrix.set(i, i, value));
    return toolkit.mass(space, fill, true, sparsity);
  }
  mass.forEach((row, i) => checkLength(row, space.length, `mass[${i}]`));
  const fillRows = (_t: number, matrix: Matrix): void =>
    mass.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) if (row[j] !== 0) matrix.set(i, j, row[j]);
    });
  return toolkit.mass(space, fillRows, true, sparsity);
}
