import type { TableKind } from '../kind.js';

/** The kinds of multirate table. */
export const multirateTableKinds: readonly TableKind[] = [];
