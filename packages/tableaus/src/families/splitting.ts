import type { TableKind } from '../kind.js';

/** The kinds of splitting table. */
export const splittingTableKinds: readonly TableKind[] = [];
