import type { TableKind } from '../input/kind.js';
import { checkCoupling, multirateOrder } from './multirate-conditions.js';
import { isMultirateTable, parseMultirateTable, type MultirateTable } from './multirate-tables.js';

export { readCoupling, type Coupling, type CouplingRow } from './multirate-coupling.js';
export {
  jointStability,
  type JointStability,
  type StabilitySectors,
} from './multirate-stability.js';
export type { CouplingTable, MerkTable, MisTable, MultirateTable } from './multirate-tables.js';

/** The tables of multirate infinitesimal methods: coupling matrices, or an outer table. */
const multirateKind: TableKind<MultirateTable> = {
  name: 'multirate',
  recognises: isMultirateTable,
  parse: parseMultirateTable,
  order: multirateOrder,
  checkConsistency: checkCoupling,
};

/** The kinds of multirate table. */
export const multirateTableKinds: readonly TableKind[] = [multirateKind];
