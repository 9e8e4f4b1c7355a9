import { InputError, type Problem } from '@gnomon-ode/core';
import type { Run } from '../run/run.js';

/** Engines differ in the last bits of functions such as exp, and sums of terms cancel. */
const SLACK: number = 1e-9;
const TRAITS = ['jacobian', 'jacobianTimes', 'sparsity', 'linear', 'mass', 'cellSize'] as const;

/** What tells one problem from another without running it. */
export interface Outline {
  readonly length: number;
  readonly globalLength: number;
  readonly start: number;
  readonly direction: number;
  readonly terms: readonly string[];
  readonly traits: readonly string[];
  readonly method: string;
}

export function outlineOf<V>({ space, assembly, direction }: Run<V>): Outline {
  const problem: Problem<V> = assembly.problem;
  return {
    length: space.length,
    globalLength: space.globalLength,
    start: problem.tspan[0],
    direction,
    terms: assembly.gates.map((gate) => gate.name),
    traits: TRAITS.filter((trait) => problem[trait] !== undefined),
    method: assembly.method.name,
  };
}

export function wrongProblem(what: string, saved: unknown, now: unknown): InputError {
  const [before, after] = [saved, now].map((value) => JSON.stringify(value));
  return new InputError(
    'checkpoint',
    `it is of another problem: its ${what} is ${before}, not ${after}.`,
  );
}

export function compareOutlines(saved: Outline, now: Outline): void {
  const labels: Record<keyof Outline, string> = {
    length: 'number of unknowns',
    globalLength: 'number of unknowns over all ranks',
    start: 'start time',
    direction: 'direction in time',
    terms: 'list of terms',
    traits: 'list of optional fields',
    method: 'method',
  };
  for (const key of Object.keys(labels) as (keyof Outline)[]) {
    if (JSON.stringify(saved[key]) === JSON.stringify(now[key])) continue;
    throw wrongProblem(labels[key], saved[key], now[key]);
  }
}

/**
 * Two sums of each term's value at the end of the last step, which show a changed equation or
 * parameter. These calls are no part of the run, so the statistics leave them out.
 */
export function termPrints<V>({ space, loop, assembly }: Run<V>): Float64Array {
  const values = new Float64Array(space.length);
  const prints = new Float64Array(2 * assembly.gates.length);
  assembly.gates.forEach((gate, k) => {
    gate.sample(loop.last.to, loop.last.after, loop.scratch);
    space.read(loop.scratch, values);
    for (let i = 0; i < values.length; i++) {
      prints[2 * k] += Math.abs(values[i]);
      prints[2 * k + 1] += values[i] * ((((i + 1) * 0.6180339887498949) % 1) + 0.5);
    }
  });
  return prints;
}

export function compareTerms<V>(saved: ArrayLike<number>, run: Run<V>): void {
  const now = termPrints(run);
  let changed = -1;
  for (let j = 0; j < now.length; j++) {
    const sameKind = Number.isFinite(now[j]) === Number.isFinite(saved[j]);
    if (!sameKind || Math.abs(now[j] - saved[j]) > SLACK * saved[j - (j % 2)]) changed = j >> 1;
  }
  changed = run.space.maximum(changed);
  if (changed < 0) return;
  const { name } = run.assembly.gates[changed];
  const reason = `it is of another problem: the term ${name} now gives other values at the saved state.`;
  throw new InputError('checkpoint', `${reason} Has an equation or a parameter changed?`);
}
