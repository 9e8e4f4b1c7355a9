import type { TableKind } from '../kind.js';

/** The kinds of semi-IMEX table. */
export const semiImexTableKinds: readonly TableKind[] = [];
