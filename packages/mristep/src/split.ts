import {
  InputError,
  isStiffTerm,
  leafTerms,
  type Persistent,
  type StepFailure,
  type StepperContext,
  type Term,
} from '@gnomon-ode/core';
import type { SlowTreatment, ValueKind } from './plan.js';

/** Writes a value of the stage `z`, at the time `t`, in a step of size `h`. */
export type StageFunction<V> = (t: number, z: V, out: V, h: number) => void;

/** A problem's terms, sorted into scales. */
export interface Split<V> extends Persistent<V> {
  /** The key of the fast integrator in `stats.inner`. */
  readonly name: string;
  readonly fastTerms: readonly Term<V>[];
  readonly implicitTerms: readonly Term<V>[];
  /** A slow term that the problem lacks has no entry. */
  readonly functions: Readonly<Partial<Record<ValueKind, StageFunction<V>>>>;
  /** A closer reason for a step that was not finite, if it knows one. */
  diagnose?(): StepFailure | undefined;
}

/** The `fast` term is the fast one or, without it, `reaction`. All others are slow. */
export function splitByRole<V>(
  context: StepperContext<V>,
  treatment: SlowTreatment,
  method: string,
): Split<V> {
  const { terms } = context;
  const fast =
    terms.find((term) => term.role === 'fast') ?? terms.find((term) => term.role === 'reaction');
  if (fast === undefined) {
    const given = terms.filter((term) => term.role !== 'forcing').map((term) => term.name);
    const reason = `${method} needs a term named fast beside the slow ones, but has only ${given.join(', ')}.`;
    throw new InputError(
      'fast',
      `${reason} Split the problem, or use merb4, which does so itself.`,
    );
  }
  const slow = leafTerms(terms.filter((term) => term !== fast));
  const isImplicit = (term: Term<V>): boolean =>
    treatment === 'imex' ? isStiffTerm(term) : treatment === 'implicit';
  const implicitTerms = slow.filter(isImplicit);
  const explicitTerms = slow.filter((term) => !isImplicit(term));
  return {
    name: fast.name,
    fastTerms: fast.members ?? [fast.role === 'fast' ? fast : { ...fast, role: 'fast' }],
    implicitTerms,
    functions: {
      explicit: explicitTerms.length > 0 ? context.derivative(explicitTerms) : undefined,
      implicit: implicitTerms.length > 0 ? context.derivative(implicitTerms) : undefined,
      fast: context.derivative([fast]),
    },
  };
}
