import type { Plugin, Term } from '@gnomon-ode/core';

export const mristepParts: Plugin = {};

/** The method for a problem with a `fast` term and at least one slow term. */
export function defaultMultirateMethod<V>(_terms: readonly Term<V>[]): string {
  return 'mri-gark-erk45a';
}
