import type { OrderReport } from '../order/conditions.js';
import type { StabilityFunction } from '../stability/stability-function.js';
import type { TableDescription } from '../tables.js';

/** A table as a user wrote it, before any check. */
export type RawTable = Readonly<Record<string, unknown>>;

/** What `checkOrder`, `stabilityFunction` and method files know about one shape of table. */
export interface TableKind<T extends TableDescription = TableDescription> {
  /** Its `kind` in a method file. It is stored data, and never changes. */
  readonly name: string;
  /** Whether the table has the fields that mark this kind. It does not throw. */
  recognises(table: RawTable): boolean;
  /**
   * A copy that JSON can hold, with numbers in place of fractions, and which this kind recognises
   * and parses again. A wrong shape is an `InputError` whose field starts with `field`.
   */
  parse(table: RawTable, field: string): T;
  /** The orders that a parsed table attains. */
  order(table: T, tolerance: number): OrderReport;
  /** Refuses a parsed table that has the right shape but contradicts itself. */
  checkConsistency?(table: T, field: string): void;
  /** The table with the restriction under which it has the order that it states, if there is one. */
  qualify?(table: T): T;
  /** What one step multiplies y by on y' = λy, if that has a meaning. */
  stability?(table: T, embedded: boolean): StabilityFunction;
}
