import { multirateControllers } from '@gnomon-ode/controllers';
import { isStiffTerm, leafTerms, type Plugin, type Term } from '@gnomon-ode/core';
import { multirateMethod, multirateMethods } from '@gnomon-ode/mristep';
import { createTableReader, multirateKind } from '@gnomon-ode/tableaus';

export const mristepParts: Plugin = {
  methods: multirateMethods(),
  controllers: multirateControllers,
  tableReaders: { [multirateKind.name]: createTableReader(multirateKind, multirateMethod) },
};

/** The method for a problem with a `fast` term and at least one slow term. */
export function defaultMultirateMethod<V>(terms: readonly Term<V>[]): string {
  const slow = leafTerms(terms.filter(({ role }) => role !== 'fast' && role !== 'forcing'));
  if (!slow.some(isStiffTerm)) return 'mri-gark-erk45a';
  return slow.every(isStiffTerm) ? 'mri-gark-esdirk46a' : 'imex-mri-sr32';
}
