import { InputError, RetryStep, type Matrix, type VectorSpace } from '@gnomon-ode/core';
import { describeValue, isList } from '@gnomon-ode/core/internal';

function refusePromise(result: unknown, name: string): void {
  if (typeof (result as PromiseLike<unknown>).then !== 'function') return;
  // The caller hears of the fault from the error below, not from an unhandled rejection.
  (result as PromiseLike<unknown>).then(undefined, () => undefined);
  throw new InputError(name, 'returned a promise, but it must be synchronous.');
}

/** Checks an array that a callback returned in place of writing its output. */
export function returnedArray(result: object, length: number, name: string): ArrayLike<number> {
  refusePromise(result, name);
  if (!isList(result) || result.length !== length || typeof result[0] !== 'number') {
    const reason = `returned ${describeValue(result)}; expected nothing, or ${length} numbers.`;
    throw new InputError(name, reason);
  }
  return result as ArrayLike<number>;
}

/** Moves what a callback returned into `out`. */
export function adoptResult<V>(space: VectorSpace<V>, out: V, result: unknown, name: string): void {
  if (typeof result !== 'object' || result === null || result === out) return;
  if (!space.flat && Array.isArray(result) && isList(result[0])) space.copy(out, result as V);
  else space.write(out, returnedArray(result, space.length, name));
}

/** A callback whose `RetryStep` becomes a call of `refuse`, which spoils its result with NaN. */
export function refusable<A extends unknown[]>(
  callback: (...args: A) => void,
  refuse: (...args: A) => void,
): (...args: A) => void {
  return (...args) => {
    try {
      return callback(...args);
    } catch (error) {
      if (!(error instanceof RetryStep)) throw error;
      return refuse(...args);
    }
  };
}

/** A callback that fills its last argument, from one that may skip entries or return a vector. */
export function fillingVector<V, A extends [...unknown[], V]>(
  space: VectorSpace<V>,
  callback: (...args: A) => unknown,
  name: string,
): (...args: A) => void {
  return (...args) => {
    const out = args[args.length - 1] as V;
    space.fill(out, 0);
    adoptResult(space, out, callback(...args), name);
  };
}

function adoptRows(matrix: Matrix, rows: ArrayLike<unknown>, name: string): void {
  const { size } = matrix;
  for (let i = 0; i < size; i++) {
    const row = rows[i];
    if (rows.length !== size || !isList(row) || row.length !== size) {
      throw new InputError(
        name,
        `expected it to return nothing, or ${size} rows of ${size} numbers.`,
      );
    }
    for (let j = 0; j < size; j++) if (row[j] !== 0) matrix.set(i, j, row[j] as number);
  }
}

/** `J[k] = x` on a matrix is legal JavaScript, and would leave it zero. Index keys come first. */
function refuseIndexing(matrix: Matrix, name: string): void {
  if (!/^\d/.test(Object.keys(matrix)[0] ?? '')) return;
  throw new InputError(name, 'a matrix is not an array: write its entries with set(i, j, value).');
}

/** A callback that fills its last argument, from one that may return the matrix's rows instead. */
export function fillingMatrix<A extends [...unknown[], Matrix]>(
  callback: (...args: A) => unknown,
  name: string,
): (...args: A) => void {
  let tried = false;
  return (...args) => {
    const result = callback(...args);
    if (!tried) refuseIndexing(args[args.length - 1] as Matrix, name);
    tried = true;
    if (result === undefined || result === null) return;
    refusePromise(result, name);
    // An arrow function that fills the matrix may return anything by the way, such as a map's result.
    const areRows = isList(result) && isList(result[0]) && typeof result[0][0] === 'number';
    if (areRows || (callback.length > 0 && callback.length < args.length)) {
      adoptRows(args[args.length - 1] as Matrix, result as ArrayLike<unknown>, name);
    }
  };
}
