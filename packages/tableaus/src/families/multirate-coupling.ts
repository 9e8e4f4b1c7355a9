import type { Rows, RungeKuttaTable } from '../tables.js';
import {
  SAME_TIME,
  type CouplingTable,
  type MerkTable,
  type MultirateTable,
} from './multirate-tables.js';

/** The coefficients of one stage, as `[power][value]`, with an entry for every stage. */
export interface CouplingRow {
  readonly omega: Rows;
  readonly gamma: Rows;
}

/** A multirate table in one of two normal forms: MRI-GARK or, if it `restarts`, IMEX-MRI-SR. */
export interface Coupling {
  readonly restarts: boolean;
  /** How it takes the slow terms. */
  readonly slow: 'explicit' | 'implicit' | 'imex';
  /** Abscissae that differ by a rounding error are made equal. */
  readonly c: readonly number[];
  readonly rows: readonly CouplingRow[];
  readonly embeddedRow: CouplingRow | undefined;
}

/** Stage i of a MERK method is a restarted stage whose power k is scaled by cᵢ^(k+1). */
function fromMerk({ c, w, wEmbedded }: MerkTable): CouplingTable {
  const omega = w.map((matrix, k) => matrix.map((row, i) => row.map((x) => x * c[i] ** (k + 1))));
  return { family: 'imex-mri-sr', c, omega, omegaEmbedded: wEmbedded };
}

/**
 * MIS: each row is the difference of two successive rows of the outer table, with b as the last.
 * A stage that is implicit and also moves on in time gets a stage before it for the fast solve.
 */
function fromOuter({ A, b, c, bEmbedded }: RungeKuttaTable): CouplingTable {
  const times = [0];
  const sums: number[][] = [[]];
  /** Where each outer stage stands among ours. */
  const places: number[] = [];
  const spread = (row: readonly number[]): number[] => {
    const wide = new Array<number>(2 * b.length + 2).fill(0);
    places.forEach((place, j) => (wide[place] += row[j] ?? 0));
    return wide;
  };
  const append = (time: number, row: number[]): void => {
    times.push(time);
    sums.push(row);
  };
  A.forEach((row, i) => {
    const last = times.length - 1;
    if (i === 0 && c[0] === 0 && !row[0]) return void places.push(0);
    if (row[i] && c[i] > times[last] + SAME_TIME) {
      const bridge = spread([]).map((_, j) => sums[last][j] ?? 0);
      bridge[last] += c[i] - times[last];
      append(c[i], bridge);
    }
    places.push(times.length);
    append(c[i], spread(row));
  });
  const endsOnB =
    c[c.length - 1] === 1 && b.every((weight, j) => weight === (A[b.length - 1][j] ?? 0));
  if (bEmbedded || !endsOnB) append(1, spread(b));

  const minus = (row: number[], before: number[]): number[] =>
    times.map((_, j) => (row[j] ?? 0) - (before[j] ?? 0));
  const matrices = [sums.map((row, i) => minus(row, sums[i - 1] ?? []))];
  const embedded = bEmbedded ? [minus(spread(bEmbedded), sums[sums.length - 2])] : undefined;
  return A.some((row, i) => row[i])
    ? { c: times, gamma: matrices, gammaEmbedded: embedded }
    : { c: times, omega: matrices, omegaEmbedded: embedded };
}

/** The normal form of a well-formed table. For RMIS it is that of its MIS stages. */
export function readCoupling(table: MultirateTable): Coupling {
  const { family, omega, gamma, omegaEmbedded, gammaEmbedded, ...rest } =
    'outer' in table ? fromOuter(table.outer) : 'w' in table ? fromMerk(table) : table;
  const c = [...rest.c.slice(0, -1), 1];
  for (let i = c.length - 2; i >= 0; i--) {
    const tied = Math.abs(rest.c[i] - rest.c[i + 1]) <= SAME_TIME;
    if (tied) c[i] = c[i + 1];
  }
  const full = (rows: Rows = []): Rows => rows.map((row) => c.map((_, j) => row[j] ?? 0));
  const rowOf = (matrices: readonly Rows[] = [], i: number): Rows =>
    full(matrices.map((m) => m[i]));
  return {
    restarts: family === 'imex-mri-sr',
    slow: omega && gamma ? 'imex' : gamma ? 'implicit' : 'explicit',
    c,
    rows: c.map((_, i) => ({ omega: rowOf(omega, i), gamma: rowOf(gamma, i) })),
    embeddedRow: (omegaEmbedded ?? gammaEmbedded) && {
      omega: full(omegaEmbedded),
      gamma: full(gammaEmbedded),
    },
  };
}

/** The method whose solution is the embedded one, if there is one. */
export function embeddedCoupling(coupling: Coupling): Coupling | undefined {
  const { rows, embeddedRow } = coupling;
  return embeddedRow && { ...coupling, rows: [...rows.slice(0, -1), embeddedRow] };
}
