import { multirateControllers } from '@gnomon-ode/controllers';
import { isStiffTerm, leafTerms, type Method, type Plugin, type Term } from '@gnomon-ode/core';
import { multirateMethod, multirateMethods } from '@gnomon-ode/mristep';
import { explicitMultirateDefault } from '@gnomon-ode/mristep/internal';
import { createTableReader } from '@gnomon-ode/tableaus';

export const mristepParts: Plugin = {
  methods: multirateMethods(),
  controllers: multirateControllers,
  tableReaders: { multirate: createTableReader('multirate', multirateMethod) },
};

const explicitDefault: Method = explicitMultirateDefault();

/**
 * The method for a problem with a `fast` term and at least one slow term. The implicit MRI-GARK
 * methods are no default: where the scales are strongly coupled, they miss the tolerance by far.
 */
export function defaultMultirateMethod<V>(terms: readonly Term<V>[]): string | Method {
  const slow = leafTerms(terms.filter(({ role }) => role !== 'fast' && role !== 'forcing'));
  return slow.some(isStiffTerm) ? 'imex-mri-sr32' : explicitDefault;
}
