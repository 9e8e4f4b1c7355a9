import { InputError, IntegrationError } from '@gnomon-ode/core';
import { getMethod, solve, stepDoubling, type Options } from '@gnomon-ode/gnomon';
import { checkOrder } from '@gnomon-ode/tableaus';
import type { ProblemModule } from './problem-module.js';

/** One run of a comparison. */
export interface Trial {
  /** A name or a table. */
  method: string | object;
  rtol: number;
  atol: number | number[];
  /** In seconds. */
  limit: number;
}

export interface Measurement {
  seconds: number;
  steps: number;
  evaluations: number;
  final: Float64Array;
  /** The code of the run's first warning. */
  warning?: string | undefined;
  /** The exact state at the end, if the file gives one. */
  exact?: number[];
}

export interface Setback {
  /** `refused` means that the method cannot take the problem. */
  status: 'refused' | 'failed' | 'too-slow';
  reason: string;
}

export type Outcome = Measurement | Setback;

/** A short run is repeated for this many milliseconds, so that the compiler has warmed up. */
const REPEAT_FOR: number = 10;
export const REPEAT_BELOW: number = 100;

export function tooSlow({ limit, rtol }: Trial): Setback {
  const reason = `over ${Number(limit.toPrecision(2))} s at rtol ${rtol.toExponential(0)}`;
  return { status: 'too-slow', reason };
}

/** A method with no error estimate gets one by step doubling. */
export function adaptiveForm(method: string | object, { container }: Options): string | object {
  const info = typeof method === 'string' ? getMethod(method, container) : checkOrder(method);
  return info.embeddedOrder === null ? stepDoubling(method) : method;
}

function measure({ problem, options: own, exact }: ProblemModule, trial: Trial): Measurement {
  const options: Options = {
    ...own,
    method: adaptiveForm(trial.method, own),
    rtol: trial.rtol,
    atol: trial.atol,
    fixedStep: undefined,
    saveAt: 'end',
    saveEvery: undefined,
    errorEstimate: false,
    dense: false,
    onStep: undefined,
    onWarning: () => {},
  };
  const start = performance.now();
  const signal = {
    get aborted(): boolean {
      return performance.now() - start > 1000 * trial.limit;
    },
  } as AbortSignal;
  const { final, finalTime, stats, warnings } = solve(problem, { ...options, signal });
  const warm = performance.now();
  let best = warm - start;
  for (let now = warm; best < REPEAT_BELOW && now - warm < REPEAT_FOR;) {
    // A browser's clock is too coarse for one short run.
    const before = now;
    let runs = 0;
    for (; now - before < 2; now = performance.now(), runs++) solve(problem, options);
    best = Math.min(best || Infinity, (now - before) / runs);
  }
  const evaluations = Object.values(stats.evaluations).reduce((sum, calls) => sum + calls, 0);
  const measured = {
    seconds: best / 1000,
    steps: stats.steps,
    evaluations,
    final,
    warning: warnings[0]?.code,
  };
  return exact ? { ...measured, exact: Array.from(exact(finalTime)) } : measured;
}

export function runTrial(module: ProblemModule, trial: Trial): Outcome {
  try {
    return measure(module, trial);
  } catch (error) {
    if (error instanceof IntegrationError && error.code === 'aborted') return tooSlow(trial);
    const reason = error instanceof Error ? error.message : String(error);
    return { status: error instanceof InputError ? 'refused' : 'failed', reason };
  }
}
