import { InputError } from '@gnomon-ode/core';
import { isRecord } from '@gnomon-ode/core/internal';
import type { Registry } from './container/registry.js';

/** A pair may name its halves: `{ explicit: 'ars222-erk', implicit: 'ars222-dirk' }`. */
export function withNamedHalves(registry: Registry, table: object, field: string): object {
  if (!isRecord(table)) return table;
  let resolved = table;
  for (const half of ['explicit', 'implicit']) {
    const name = table[half];
    if (typeof name !== 'string') continue;
    const method = registry.get('methods', name, `${field}.${half}`);
    if (!method.table) throw new InputError(`${field}.${half}`, `${name} has no Butcher table.`);
    resolved = { ...resolved, [half]: method.table };
  }
  return resolved;
}
