import { check } from '@gnomon-ode/core/internal';
import type { AdditiveTable, RungeKuttaTable } from '@gnomon-ode/tableaus';
import type * as FastCheck from 'fast-check';
import { knownProblem, type KnownProblem, type ProblemForm } from './known-problems.js';
import { tableFamilies } from './table-families.js';

type Arbitrary<T> = FastCheck.Arbitrary<T>;

/** The part of fast-check that the arbitraries are built with. */
export type Generators = Pick<typeof FastCheck, 'array' | 'integer' | 'record' | 'tuple'>;

/** Generators of tables and problems. All shrink towards few stages and plain numbers. */
export interface Arbitraries {
  /** Numbers from `min` to `max`, evenly spread over the multiples of 1/120. */
  coefficient(min?: number, max?: number): Arbitrary<number>;
  /** Explicit tables of order 1 or more, with up to `maxStages` (default 5) stages. */
  explicitTable(maxStages?: number): Arbitrary<RungeKuttaTable>;
  /** The same with a positive diagonal. */
  diagonallyImplicitTable(maxStages?: number): Arbitrary<RungeKuttaTable>;
  /** Pairs of one of each. */
  additiveTable(maxStages?: number): Arbitrary<AdditiveTable>;
  /** Explicit tables of exactly this order, from 1 to 4, with as many stages and modest entries. */
  tableOfOrder(order: number): Arbitrary<RungeKuttaTable>;
  /** Variants of `knownProblem`, forwards and backwards in time. */
  problem(form?: ProblemForm): Arbitrary<KnownProblem>;
}

const LARGEST_ENTRY: number = 4;

function total(row: readonly number[]): number {
  return row.reduce((sum, entry) => sum + entry, 0);
}

/** The member of a family with these nodes, unless it is singular or nearly so. */
function modestTable(order: number, [c2, c3]: readonly number[]): RungeKuttaTable | undefined {
  if (order === 1) return { order, A: [[]], b: [1], c: [0] };
  try {
    const table = tableFamilies[`explicit${order as 2 | 3 | 4}`](c2, c3);
    const entries = [...table.A.flat(), ...table.b];
    return entries.every((entry) => Math.abs(entry) <= LARGEST_ENTRY) ? table : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The arbitraries, built on your own copy of fast-check: `createArbitraries(fc)`. Nothing else in
 * this package needs fast-check.
 */
export function createArbitraries(fc: Generators): Arbitraries {
  check.expecting('fast-check', (x) => typeof Object(x).integer === 'function')(fc, 'fc');
  const coefficient = (min: number = -1, max: number = 1): Arbitrary<number> =>
    fc.integer({ min: Math.ceil(120 * min), max: Math.floor(120 * max) }).map((k) => k / 120);
  const row = (length: number, min: number = -1): Arbitrary<number[]> =>
    fc.array(coefficient(min), { minLength: length, maxLength: length });
  const table = (stages: number, implicit: boolean): Arbitrary<RungeKuttaTable> =>
    fc
      .tuple(row(stages * stages), row(stages, 0.1), row(stages - 1))
      .map(([all, diagonal, rest]) => {
        const A = diagonal.map((entry, i) => [
          ...all.slice(i * stages, i * stages + i),
          ...(implicit ? [entry] : []),
        ]);
        return { A, b: [1 - total(rest), ...rest], c: A.map(total) };
      });
  const sized = <T>(maxStages: number, of: (stages: number) => Arbitrary<T>): Arbitrary<T> => {
    check.count(maxStages, 'maxStages');
    return fc.integer({ min: 1, max: maxStages }).chain(of);
  };

  return {
    coefficient,
    explicitTable: (maxStages = 5) => sized(maxStages, (stages) => table(stages, false)),
    diagonallyImplicitTable: (maxStages = 5) => sized(maxStages, (stages) => table(stages, true)),
    additiveTable: (maxStages = 5) =>
      sized(maxStages, (stages) =>
        fc.record({ explicit: table(stages, false), implicit: table(stages, true) }),
      ),
    tableOfOrder(order) {
      check.number('1, 2, 3 or 4', (x) => [1, 2, 3, 4].includes(x))(order, 'order');
      return row(2, 0.1)
        .map((nodes) => modestTable(order, nodes))
        .filter((member) => member !== undefined);
    },
    problem: (form = 'rhs') =>
      fc
        .record({
          start: coefficient(-2, 2),
          backwards: fc.integer({ min: 0, max: 1 }),
          coupling: coefficient(0.5, 1.5),
          frequency: coefficient(1, 3),
          phase: coefficient(-3, 3),
        })
        .map(({ start, backwards, ...shape }) =>
          knownProblem(form, { ...shape, tspan: [start, start + (backwards ? -1 : 1)] }),
        ),
  };
}
