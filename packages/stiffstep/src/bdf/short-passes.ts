import type { RunContext } from '@gnomon-ode/core';
import { unrolledKernels, type EachEntry } from '@gnomon-ode/core/internal';

/** The states that the passes are written for. */
export const SHORT_STATES: number = 7;

/**
 * The passes of a BDF step, written out for one size. They read every state, so those that a
 * formula does not use have a weight of zero; all but the first are finite.
 */
export interface ShortPasses<V> {
  /** Writes the combination `p` into `guess` and the first state, and `b` into `base`. */
  begin(states: readonly V[], p: Float64Array, b: Float64Array, base: V, guess: V): void;
  /** Copies `z` over `guess`, and returns the norm of their difference. */
  finish(z: V, guess: V, weights: V): number;
  /** The norm of the combination `p` of the older states, less the first. */
  norm(states: readonly V[], p: Float64Array, weights: V): number;
}

const OLDER: readonly number[] = [1, 2, 3, 4, 5, 6];
const BASE: readonly number[] = OLDER.slice(0, -1);
const take = (name: string, list: string, from: readonly number[] = OLDER): string =>
  from.map((j) => `const ${name}${j} = ${list}[${j}];`).join(' ');
const read = (i: number): string => OLDER.map((j) => `const v${j} = y${j}[${i}];`).join(' ');
const sum = (name: string, from: readonly number[] = OLDER): string =>
  from.map((j) => `${name}${j} * v${j}`).join(' + ');

function source(each: EachEntry, n: number): string {
  const root = `return Math.sqrt(squares * ${1 / n});`;
  return `return {
    begin(states, p, b, base, guess) {
      const z = states[0]; ${take('y', 'states')} ${take('p', 'p')} ${take('b', 'b', BASE)}
      ${each((i) => `${read(i)} guess[${i}] = z[${i}] = ${sum('p')}; base[${i}] = ${sum('b', BASE)};`)}
    },
    finish(z, guess, weights) {
      let squares = 0;
      ${each((i) => `const v = z[${i}], e = (v - guess[${i}]) * weights[${i}]; squares += e * e; guess[${i}] = v;`)}
      ${root}
    },
    norm(states, p, weights) {
      const z = states[0]; ${take('y', 'states')} ${take('p', 'p')} let squares = 0;
      ${each((i) => `${read(i)} const e = (${sum('p')} - z[${i}]) * weights[${i}]; squares += e * e;`)}
      ${root}
    },
  };`;
}

const kernels: <V>(context: RunContext<V>) => unknown = unrolledKernels(source);

export function shortPasses<V>(context: RunContext<V>): ShortPasses<V> | undefined {
  return kernels(context) as ShortPasses<V> | undefined;
}
