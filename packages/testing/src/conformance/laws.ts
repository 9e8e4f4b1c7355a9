import type { Problem } from '@gnomon-ode/core';
import { createIntegrator, restoreIntegrator, type Options } from '@gnomon-ode/gnomon';
import { distance } from '../measure-order.js';

/** The promises of a contract, by name. */
export type Laws = Readonly<Record<string, () => void>>;

/** Tries every law, and throws one error with a line, starting with `opening`, for each failure. */
export function runLaws(opening: string, laws: Laws): void {
  const failures: string[] = [];
  let cause: unknown;
  for (const [name, law] of Object.entries(laws)) {
    try {
      law();
    } catch (error) {
      cause ??= error;
      failures.push(
        `${opening} ${name}: ${error instanceof Error ? error.message : String(error)}`,
      );
    }
  }
  if (failures.length > 0) throw new Error(failures.join('\n'), { cause });
}

/** As `runLaws`, for promises that a part may break and still conform. */
export function warnOfLaws(opening: string, laws: Laws): void {
  try {
    runLaws(opening, laws);
  } catch (error) {
    console.warn((error as Error).message);
  }
}

/** Fails the present law unless the condition holds. */
export function ensure(holds: boolean, otherwise: string): void {
  if (!holds) throw new Error(otherwise);
}

/** Fails the present law unless the entries agree within the tolerance, or exactly. */
export function ensureClose(
  what: string,
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number = 0,
): void {
  const gap = distance(actual, expected);
  ensure(gap <= tolerance, `${what} is off by ${gap}, where ${tolerance} is allowed`);
}

/** A run restored after any of these steps interpolates its last step, and goes on, to the bit. */
export function ensureRestorable(problem: Problem, options: Options): void {
  const run = createIntegrator(problem, options);
  const saved: { bytes: Uint8Array; inside: number; state: Float64Array }[] = [];
  for (let steps = 1, from = run.t; run.step(); steps++, from = run.t) {
    if (steps !== 2 && steps !== 5) continue;
    const inside = from + 0.4 * (run.t - from);
    saved.push({ bytes: run.checkpoint(), inside, state: run.interpolate(inside) });
  }
  ensure(saved.length > 0, 'the run ended after one step');
  for (const { bytes, inside, state } of saved) {
    const restored = restoreIntegrator(problem, bytes, options);
    ensureClose('the state inside the last step', restored.interpolate(inside), state);
    ensureClose('the final state', restored.advanceTo(problem.tspan[1]), run.y);
  }
}
