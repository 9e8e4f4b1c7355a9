import { InputError } from '@gnomon-ode/core';
import type { RosenbrockTable } from '../families/rosenbrock.js';
import type { Described, Rows } from '../tables.js';

/** Away from the middle, where the error of a symmetric interpolant may vanish. */
const INTERPOLANT_CHECKED_AT: number = 0.7;

/** A user's table as the Rosenbrock stepper takes it, with only the rows below the diagonal. */
export function rosenbrockScheme(
  table: Described<RosenbrockTable>,
): Described<RosenbrockTable> & { source: string; H: Rows; checkAt: number } {
  const { a, C, b, e, dense, source = '' } = table;
  const last = a.length - 1;
  const isStifflyAccurate = b.every((weight, j) => {
    const unit = Number(j === last);
    return Math.abs(weight - a[last][j] - unit) < 1e-12 && e[j] === unit;
  });
  if (!isStifflyAccurate || !dense?.H.length) {
    const reason =
      'a Rosenbrock table can be analysed, but runs only if it has dense.H and is stiffly accurate, with the default b and e.';
    throw new InputError('method', reason);
  }
  const below = (rows: Rows): number[][] => rows.map((row, i) => row.slice(0, i));
  return {
    ...table,
    source,
    a: below(a),
    C: below(C),
    H: dense.H,
    checkAt: INTERPOLANT_CHECKED_AT,
  };
}
