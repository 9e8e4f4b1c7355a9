import { InputError } from '@gnomon-ode/core';
import {
  isAbsent,
  parseDescription,
  parseList,
  parseRow,
  refuseMisspeltFields,
} from '../input/entries.js';
import type { RawTable, TableKind } from '../input/kind.js';
import type { Rows, TableDescription } from '../tables.js';
import { splittingOrder } from './splitting-conditions.js';

/**
 * A splitting: y₁ = Σᵢ alpha[i] Yᵢ. Each branch Yᵢ starts from y. For each row j, and within it for
 * each part k, the flow of that part takes it from t + beta[i][j][k] h to t + beta[i][j + 1][k] h.
 */
export interface SplittingTable extends TableDescription {
  readonly alpha: readonly number[];
  /** For each branch, rows with one entry for each part. The first row is zeros. */
  readonly beta: readonly Rows[];
}

function parseBranch(value: unknown, field: string): number[][] {
  const rows = parseList(value, field, parseRow);
  if (rows.length < 2 || rows[0].length < 2) {
    throw new InputError(field, 'needs at least two rows, each with a time for two or more parts.');
  }
  if (rows[0].some((time) => time !== 0)) {
    throw new InputError(`${field}[0]`, 'must be zeros: every part starts where the step does.');
  }
  return rows;
}

function parseSplitting(raw: RawTable, field: string): SplittingTable {
  refuseMisspeltFields(raw, field, ['alpha', 'beta']);
  const beta = parseList(raw.beta, `${field}.beta`, parseBranch);
  if (beta.length === 0) throw new InputError(`${field}.beta`, 'needs at least one branch.');
  const parts = beta[0][0].length;
  beta.forEach((rows, i) =>
    rows.forEach((row, j) => {
      if (row.length === parts) return;
      const reason = `has ${row.length} entries, but the first row has ${parts}: one for each part.`;
      throw new InputError(`${field}.beta[${i}][${j}]`, reason);
    }),
  );
  const single = isAbsent(raw.alpha) && beta.length === 1;
  const alpha = single ? [1] : parseRow(raw.alpha, `${field}.alpha`, beta.length);
  const description = parseDescription(raw, field);
  if (!isAbsent(description.embeddedOrder)) {
    throw new InputError(`${field}.embeddedOrder`, 'a splitting has no embedding.');
  }
  return { ...description, alpha, beta };
}

/** Tables of operator splittings. */
const splittingKind: TableKind<SplittingTable> = {
  name: 'splitting',
  // Other families have an alpha and a beta too, but not three levels deep.
  recognises: ({ alpha, beta, A, b }) =>
    (Array.isArray(beta) && Array.isArray(beta[0]) && typeof beta[0][0] === 'object') ||
    ((alpha !== undefined || beta !== undefined) && A === undefined && b === undefined),
  parse: parseSplitting,
  order: ({ alpha, beta, order }, tolerance) => splittingOrder(alpha, beta, order, tolerance),
};

/** The kinds of splitting table. */
export const splittingTableKinds: readonly TableKind[] = [splittingKind];
