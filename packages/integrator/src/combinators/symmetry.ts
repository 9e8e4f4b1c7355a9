import type { Method } from '@gnomon-ode/core';

type Row = readonly number[];

/** The fields of the kinds of table that can be symmetric. */
interface Coefficients {
  readonly A?: readonly Row[];
  readonly b?: Row;
  readonly a?: Row;
  readonly aHat?: Row;
  readonly beta?: readonly (readonly Row[])[];
}

/** The families that have no symmetric member, whatever its order. */
const ASYMMETRIC_FAMILIES: RegExp =
  /^(erk|ark|radau|rosenbrock|switching|stabilised|semi-imex|pirk|r?mis|extmis|mer[bk]|(imex-)?mri-.*)$/;
const ROUNDING: number = 1e-8;

/** A[i][j] + A[s−1−i][s−1−j] must be b[j]. */
function isSymmetricButcher(A: readonly Row[], b: Row): boolean {
  const last = b.length - 1;
  return A.every((row, i) =>
    b.every(
      (weight, j) => Math.abs((row[j] ?? 0) + (A[last - i][last - j] ?? 0) - weight) < ROUNDING,
    ),
  );
}

/** Whether the flows read the same backwards. `rows[j][k]` is the length of a flow of part k. */
function isPalindrome(rows: readonly Row[]): boolean {
  const flows: { part: number; length: number }[] = [];
  for (const row of rows) {
    row.forEach((length, part) => {
      const last = flows.at(-1);
      if (last?.part === part) last.length += length;
      else if (Math.abs(length) > ROUNDING) flows.push({ part, length });
    });
  }
  return flows.every(({ part, length }, i) => {
    const mirror = flows[flows.length - 1 - i];
    return part === mirror.part && Math.abs(length - mirror.length) < ROUNDING;
  });
}

/** Whether a step back fails to undo a step. A method that shows neither way is taken on trust. */
export function isKnownAsymmetric({ family, table = {} }: Method): boolean {
  if (ASYMMETRIC_FAMILIES.test(family)) return true;
  const { A, b, a, aHat, beta }: Coefficients = table;
  if (family === 'symplectic' && a && aHat)
    return !isPalindrome(aHat.map((kick, i) => [kick, a[i]]));
  if (family === 'splitting' && beta) {
    const [times] = beta;
    const lengths = times.slice(1).map((row, j) => row.map((time, k) => time - times[j][k]));
    return beta.length > 1 || !isPalindrome(lengths);
  }
  return Array.isArray(A) && Array.isArray(b) && !isSymmetricButcher(A, b);
}
