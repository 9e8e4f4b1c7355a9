import { IntegrationError, solve, type Solution } from 'gnomon-ode';
import { batchTime } from '../timing.js';
import { DEFAULT, isSmall, optionsOf, type Case } from './cases.js';
import type { Driver } from './driver.js';

/** What one solve cost. */
export interface Cost {
  ms: number;
  steps: number;
  evaluations: number;
  factorizations: number;
}

/** A library, set to one problem. */
export interface Side {
  /** Solves again and again for `batchMs`, and at least once. Returns nothing if that fails. */
  run(method: string, rtol: number, batchMs: number): Promise<Cost | undefined>;
  /** Gives a just-in-time compiler time to finish with a method. */
  warmUp?(method: string): Promise<unknown>;
  /** Where the last run ended. */
  state(): Promise<ArrayLike<number>>;
}

const WARM_UP_MS: number = 120;
/** As on the other side. */
const MAX_STEPS: number = 30_000;

/** Gnomon's whole `solve` call. */
export function ourSide({ problem, scale }: Case): Side {
  let last: Solution;
  return {
    async run(method, rtol, batchMs) {
      const options = {
        ...optionsOf(method),
        rtol,
        atol: rtol * scale,
        saveAt: 'end',
        maxSteps: MAX_STEPS,
      } as const;
      try {
        const ms = batchTime(() => (last = solve(problem, options)), batchMs);
        const { steps, evaluations, factorizations } = last.stats;
        return { ms, steps, evaluations: Math.max(...Object.values(evaluations)), factorizations };
      } catch (error) {
        if (error instanceof IntegrationError) return undefined;
        throw error;
      }
    },
    warmUp(method) {
      return this.run(method, 1e-6, WARM_UP_MS);
    },
    state: async () => last.final,
  };
}

/** SUNDIALS, from its first allocation to its last free. */
export async function theirSide(driver: Driver, { name, problem, scale }: Case): Promise<Side> {
  await driver.load(name, problem);
  return {
    async run(method, rtol, batchMs) {
      const request = `solve ${method} ${rtol} ${rtol * scale} ${batchMs}`;
      const { failed, ...cost } = await driver.ask<Cost & { failed: boolean }>(request);
      return failed ? undefined : cost;
    },
    state: () => driver.state(),
  };
}

/** Runs every problem, so that no call site of ours has seen only one problem or method. */
export async function runEverythingOnce(all: readonly Case[]): Promise<void> {
  for (const one of all) {
    const side = ourSide(one);
    const methods = isSmall(one) ? [...one.ours, DEFAULT] : one.ours.slice(0, 1);
    for (const method of methods) await side.run(method, 1e-2, 0);
  }
}
