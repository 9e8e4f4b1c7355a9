import {
  InputError,
  type SolverOptions,
  type SplittingOptions,
  type StepperContext,
  type Term,
} from '@gnomon-ode/core';
import { suggestNames } from '@gnomon-ode/core/internal';

/** One summand of a splitting, and how to integrate it. */
export interface Part<V> {
  readonly name: string;
  readonly terms: readonly Term<V>[];
  readonly options: SolverOptions | undefined;
}

function summands<V>(terms: readonly Term<V>[], method: string): readonly Term<V>[] {
  const own = terms.filter((term) => term.role !== 'forcing');
  if (own.length !== 1) return own;
  const [{ members, role, name }] = own;
  if (members) return summands(members, method);
  if (role === 'part') return own;
  const advice = 'Give parts, or terms such as explicit and implicit.';
  throw new InputError(
    'method',
    `${method} splits by term, and ${name} is the only one. ${advice}`,
  );
}

function optionsByPart(
  given: SplittingOptions['parts'] = {},
  names: readonly string[],
): (SolverOptions | undefined)[] {
  if (Array.isArray(given)) {
    if (given.length <= names.length) return given;
    throw new InputError('parts', `has ${given.length} entries for the terms ${names.join(', ')}.`);
  }
  // In a nested splitting, `implicit` stands for `parts[0].implicit`.
  const shortNames = names.map((name) => name.slice(name.lastIndexOf('.') + 1));
  const options: (SolverOptions | undefined)[] = [];
  for (const [key, value] of Object.entries(given)) {
    const index = Math.max(names.indexOf(key), shortNames.indexOf(key));
    if (index >= 0) options[index] = value;
    else if (value !== undefined) {
      throw new InputError(`parts.${key}`, `there is no such term. ${suggestNames(key, names)}`);
    }
  }
  return options;
}

/** Splits the problem by term. The forcing of an outer method goes with the first part. */
export function readParts<V>({ terms, options }: StepperContext<V>, method: string): Part<V>[] {
  const own = summands(terms, method);
  const forcing = terms.filter((term) => term.role === 'forcing');
  const given = optionsByPart(
    options.parts,
    own.map((term) => term.name),
  );
  return own.map((term, k) => ({
    name: term.name,
    terms: [...(term.members ?? [term]), ...(k === 0 ? forcing : [])],
    // The options of the fast scale are those of its part, unless `parts` has others.
    options: given[k] ?? (term.role === 'fast' ? options.fast : undefined),
  }));
}
