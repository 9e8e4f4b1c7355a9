import { InputError, type Problem } from '@gnomon-ode/core';
import { summandsOf } from './compile.js';
import type { CompiledTerm } from './compiled-term.js';
import { readingsBelow } from './readings.js';
import type { Specialisation } from './specialisation.js';

type Vector = Float64Array;

/**
 * Exact derivatives of the whole right-hand side f. The vector p holds the chosen fields of
 * `params` one after another: one entry for a number, and all its entries for an array of numbers.
 */
export interface ParameterDerivatives {
  /** The length of p. */
  readonly count: number;
  /** out = ∂f/∂y dy + ∂f/∂p dp. */
  tangent(t: number, y: Vector, dy: Vector, dp: Vector, out: Vector, params: unknown): void;
  /** byState = (∂f/∂y)ᵀ w, and byParameter = (∂f/∂p)ᵀ w. */
  adjoint(
    t: number,
    y: Vector,
    w: Vector,
    byState: Vector,
    byParameter: Vector,
    params: unknown,
  ): void;
}

/** For each slot of a kernel's parameters, its place in p or −1; and room for a number by slot. */
interface SlotMap {
  readonly places: Int32Array;
  readonly bySlot: Vector;
}

function refuse(path: string): never {
  const reason = 'it decides a size or an index, is written to, or is not made of numbers';
  throw new InputError(path, `${reason}, so it has no derivative.`);
}

function mapSlots(
  { translation, slots }: Specialisation,
  starts: ReadonlyMap<string, number>,
): SlotMap {
  const places = new Int32Array(slots.numbers.length).fill(-1);
  const { params } = translation.imports;
  // Where `params` is itself an array of numbers, the names are its indices.
  if (params.kind === 'numbers')
    places.forEach((_, i) => (places[i] = starts.get(String(i)) ?? -1));
  if (params.kind === 'table' || params.kind === 'scratch') refuse('params');
  for (const { parent, key, kind, slot, length = 1, path } of readingsBelow(params)) {
    const start = parent === params ? starts.get(String(key)) : undefined;
    if (start === undefined) continue;
    if (kind !== 'number' && kind !== 'numbers') refuse(path);
    for (let i = 0; i < length; i++) places[slot + i] = start + i;
  }
  return { places, bySlot: new Float64Array(places.length) };
}

/** It is `undefined` unless `compile` made the problem and could differentiate all its terms. */
export function parameterDerivatives(
  problem: Problem,
  names: readonly string[],
): ParameterDerivatives | undefined {
  const summands = summandsOf(problem);
  if (summands === undefined) return undefined;
  const terms = [...summands.values()];
  const starts = new Map<string, number>();
  let count = 0;
  for (const name of names) {
    starts.set(name, count);
    count += (problem.params as Record<string, { length?: number } | undefined>)[name]?.length ?? 1;
  }
  const maps = new WeakMap<Specialisation, SlotMap>();
  const slotsOf = (term: CompiledTerm, t: number, y: Vector, params: unknown): SlotMap => {
    const code = term.codeFor(t, y, params);
    if (!maps.has(code)) maps.set(code, mapSlots(code, starts));
    return maps.get(code) as SlotMap;
  };
  let part = new Float64Array(0);
  return {
    count,
    tangent(t, y, dy, dp, out, params) {
      if (terms.length > 1 && part.length !== y.length) part = new Float64Array(y.length);
      for (let k = 0; k < terms.length; k++) {
        const { places, bySlot } = slotsOf(terms[k], t, y, params);
        for (let s = 0; s < places.length; s++) bySlot[s] = places[s] < 0 ? 0 : dp[places[s]];
        terms[k].tangent('all', t, y, k === 0 ? out : part, params, dy, bySlot);
        if (k > 0) for (let i = 0; i < part.length; i++) out[i] += part[i];
      }
    },
    adjoint(t, y, w, byState, byParameter, params) {
      byState.fill(0);
      byParameter.fill(0);
      for (const term of terms) {
        const { places, bySlot } = slotsOf(term, t, y, params);
        term.adjoint(t, y, w, byState, bySlot, params);
        for (let s = 0; s < places.length; s++)
          if (places[s] >= 0) byParameter[places[s]] += bySlot[s];
      }
    },
  };
}
