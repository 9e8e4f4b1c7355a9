import type { TableKind } from '../kind.js';

/** The kinds of wave table. */
export const waveTableKinds: readonly TableKind[] = [];
