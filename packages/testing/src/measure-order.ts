import { InputError, IntegrationError, type MethodChoice } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { solve, type Options } from '@gnomon-ode/gnomon';
import type { KnownProblem } from './known-problems.js';
import { problemFor } from './probes.js';

/** What `measureOrder` runs. */
export interface MeasureOptions {
  /** By default, a `knownProblem` that suits the method. */
  readonly problem?: KnownProblem;
  /** The numbers of steps to try, increasing. By default 2 to 256, until round-off is reached. */
  readonly steps?: readonly number[];
  /** More options for `solve`, or a function of the step size that gives them. */
  readonly options?: Options | ((h: number) => Options);
  /** Errors below this are left out. Default 1e-13 times the size of the solution. */
  readonly floor?: number;
  /** Measure the error between steps, of the interpolant, in place of that at their ends. */
  readonly dense?: boolean;
}

/** An observed order, and the runs behind it. */
export interface MeasuredOrder {
  /** The slope of log error against log step size, over the finest runs above the floor. */
  readonly order: number;
  /** The step size of each run. */
  readonly stepSizes: readonly number[];
  /** The largest error of each run; infinite if the run failed. */
  readonly errors: readonly number[];
  /** The positions of the runs that were fitted. */
  readonly fitted: readonly number[];
}

const STEP_COUNTS: readonly number[] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256];
const FITTED_RUNS: number = 4;
const RELATIVE_FLOOR: number = 1e-13;

/** The largest difference between the entries of two states, or NaN if one is. */
export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : NaN;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** The largest error over the whole run: that at one time alone can pass through zero. */
function runError(known: KnownProblem, settings: Options): number {
  const solution = solve(known.problem, settings);
  let error = 0;
  solution.t.forEach((t, i) => {
    if (!settings.dense) error = Math.max(error, distance(solution.y[i], known.exact(t)));
    else if (i > 0) {
      for (const theta of [0.2, 0.5, 0.8]) {
        const time = t + theta * (solution.t[i - 1] - t);
        error = Math.max(error, distance(solution.at(time), known.exact(time)));
      }
    }
  });
  return error;
}

function slope(x: readonly number[], y: readonly number[]): number {
  const mean = x.reduce((total, value) => total + value) / x.length;
  const weighted = (z: readonly number[]): number =>
    z.reduce((total, value, i) => total + value * (x[i] - mean), 0);
  return weighted(y) / weighted(x);
}

/** The runs above the floor, up to where the error stalls; `done` if finer ones are of no use. */
function usableRuns(
  h: readonly number[],
  errors: readonly number[],
  floor: number,
): { runs: number[]; done: boolean } {
  const runs = errors.flatMap((error, i) => (error > floor && error < Infinity ? [i] : []));
  const rates = runs
    .slice(1)
    .map((run, k) => Math.log(errors[run] / errors[runs[k]]) / Math.log(h[run] / h[runs[k]]));
  const typical = (end: number): number => Math.min(...rates.slice(Math.max(0, end - 2), end));
  // Round-off grows with the steps and the problem's sensitivity, and shows as a sudden slowing.
  const stall = rates.findIndex(
    (rate, k) => k > 0 && rate < 0.8 * typical(k) && errors[runs[k + 1]] < 1e3 * floor,
  );
  if (stall >= 0) return { runs: runs.slice(0, stall + 1), done: true };
  return { runs, done: errors[errors.length - 1] <= floor };
}

/**
 * Solves a problem with ever smaller fixed steps, and fits the order at which the error falls.
 * Runs whose error is round-off are left out. Implicit stages are solved to 1e-13.
 */
export function measureOrder(method: MethodChoice, settings: MeasureOptions = {}): MeasuredOrder {
  check.fields({
    problem: check.expecting('{ problem, exact }', (x) => typeof Object(x).exact === 'function'),
    steps: check.listOf(check.count),
    options: check.expecting('options or a function', (x) => Object(x) === x),
    floor: check.nonNegative,
    dense: check.boolean,
  })(settings, 'options');
  const { steps = STEP_COUNTS, options, dense } = settings;
  const optionsFor = (h: number): Options =>
    (typeof options === 'function' ? options(h) : options) ?? {};
  const known = settings.problem ?? problemFor(method, optionsFor(1));
  if (steps.some((count, i) => i > 0 && count <= steps[i - 1])) {
    throw new InputError('steps', 'the numbers of steps must increase.');
  }
  const [start, end] = known.problem.tspan;
  const size = [start, (start + end) / 2, end]
    .flatMap((t) => Array.from(known.exact(t), Math.abs))
    .reduce((a, b) => Math.max(a, b));
  const floor = settings.floor ?? RELATIVE_FLOOR * size;
  const stepSizes: number[] = [];
  const errors: number[] = [];
  let failure: IntegrationError | undefined;
  for (const count of steps) {
    const h = Math.abs(end - start) / count;
    const tolerances = { rtol: 1e-13, atol: 1e-13 * (size || 1) };
    stepSizes.push(h);
    try {
      errors.push(
        runError(known, { ...tolerances, ...optionsFor(h), method, fixedStep: h, dense }),
      );
      failure = undefined;
    } catch (error) {
      // Long steps may be unstable, or too long for an implicit solve.
      if (!(error instanceof IntegrationError)) throw error;
      errors.push(Infinity);
      failure = error;
    }
    if (usableRuns(stepSizes, errors, floor).done) break;
  }
  if (failure) throw failure;
  const fitted = usableRuns(stepSizes, errors, floor).runs.slice(-FITTED_RUNS);
  if (fitted.length < 2) {
    throw new InputError(
      'steps',
      `fewer than two runs have an error above the floor of ${floor} (errors: ` +
        `${errors.join(', ')}). Use fewer steps, a longer span or a harder problem.`,
    );
  }
  const logs = (values: readonly number[]): number[] => fitted.map((i) => Math.log(values[i]));
  return { order: slope(logs(stepSizes), logs(errors)), stepSizes, errors, fitted };
}
