import { isStiffTerm, type Term } from '@gnomon-ode/core';

/** The terms that PIROCK takes by ROCK2, by Heun's method, and implicitly. */
export interface Partition<V> {
  readonly diffusion: readonly Term<V>[];
  readonly advection: readonly Term<V>[];
  readonly reaction: readonly Term<V>[];
}

function treatmentOf<V>(term: Term<V>): keyof Partition<V> {
  const { role } = term;
  if (role === 'diffusion' || role === 'reaction') return role;
  // Nothing is known of where its eigenvalues lie, unless a radius invites explicit treatment.
  if (isStiffTerm(term)) return term.spectralRadius ? 'diffusion' : 'reaction';
  return role === 'rhs' || role === 'part' || role === 'damping' ? 'diffusion' : 'advection';
}

/** Sorts the terms of any problem into PIROCK's three. */
export function partitionTerms<V>(terms: readonly Term<V>[]): Partition<V> {
  const parts: Record<keyof Partition<V>, Term<V>[]> = {
    diffusion: [],
    advection: [],
    reaction: [],
  };
  const forcings: Term<V>[] = [];
  const sort = (term: Term<V>): void => {
    if (term.members) term.members.forEach(sort);
    else (term.role === 'forcing' ? forcings : parts[treatmentOf(term)]).push(term);
  };
  terms.forEach(sort);
  // A forcing goes with the stiffest term, which it would otherwise push off its equilibrium.
  const host = [parts.reaction, parts.diffusion].find((part) => part.length > 0);
  (host ?? parts.advection).push(...forcings);
  return parts;
}
