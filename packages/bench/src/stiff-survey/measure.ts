import { IntegrationError, solve, type Options, type Problem, type Statistics } from 'gnomon-ode';

/** A problem of the kind that a family of methods is made for. */
export interface StiffProblem {
  readonly name: string;
  readonly problem: Problem;
  /** Options that belong to the problem, such as `stopAt`. Every run gets them, Radau IIA's too. */
  readonly options?: Options;
  /** The exact solution. Without it, Radau IIA at a tight tolerance gives the reference. */
  readonly exact?: (t: number) => ArrayLike<number>;
  /** The same equations in a form that Radau IIA can take, if `problem` is not one. */
  readonly forRadau?: Problem;
}

/** One run, judged against the reference. */
export interface Outcome {
  /** The largest error over the tolerance, or Infinity if the run failed. */
  readonly ratio: number;
  readonly warned: boolean;
  /** The ratio is within the bound, or the run says that it may be wrong. */
  readonly passed: boolean;
  readonly stats: Statistics | undefined;
}

export const TOLERANCES: readonly number[] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
/** The most that an error may exceed the tolerance by, on a well-conditioned problem. */
export const BOUND: number = 100;
const REFERENCE_TOLERANCE: number = 1e-10;
/** The errors are taken at these fractions of the span, so that interpolation is judged too. */
const SAMPLES: readonly number[] = [0.23, 0.5, 0.77, 1];

const references: WeakMap<StiffProblem, ArrayLike<number>[]> = new WeakMap();

function sampleTimes({ problem }: StiffProblem): number[] {
  const [start, end] = problem.tspan;
  return SAMPLES.map((share) => (share === 1 ? end : start + share * (end - start)));
}

/** The options of a run with `rtol` = `atol` = `tolerance`. */
export function optionsAt(entry: StiffProblem, tolerance: number, more?: Options): Options {
  const saveAt = sampleTimes(entry);
  return {
    ...entry.options,
    rtol: tolerance,
    atol: tolerance,
    saveAt,
    onWarning: () => {},
    ...more,
  };
}

function byRadau(entry: StiffProblem, tolerance: number): Float64Array[] {
  const options = optionsAt(entry, tolerance, { method: 'radau-iia5' });
  return solve(entry.forRadau ?? entry.problem, options).y;
}

/** The largest error at the sample times, each relative to 1 + |y|. */
function largestError(entry: StiffProblem, states: readonly Float64Array[]): number {
  const { exact } = entry;
  const reference =
    references.get(entry) ??
    (exact ? sampleTimes(entry).map((t) => exact(t)) : byRadau(entry, REFERENCE_TOLERANCE));
  references.set(entry, reference);
  let largest = 0;
  reference.forEach((state, k) => {
    for (let i = 0; i < state.length; i++) {
      largest = Math.max(largest, Math.abs(states[k][i] - state[i]) / (1 + Math.abs(state[i])));
    }
  });
  return largest;
}

/** The factor by which Radau IIA itself misses this tolerance, and at least 1. */
export function conditioning(entry: StiffProblem, tolerance: number): number {
  return Math.max(1, largestError(entry, byRadau(entry, tolerance)) / tolerance);
}

/** Runs the default method, unless `more` names another. */
export function measure(entry: StiffProblem, tolerance: number, more?: Options): Outcome {
  try {
    const solution = solve(entry.problem, optionsAt(entry, tolerance, more));
    const ratio = largestError(entry, solution.y) / tolerance;
    const warned = solution.warnings.length > 0;
    const passed = ratio <= BOUND || warned || ratio <= BOUND * conditioning(entry, tolerance);
    return { ratio, warned, passed, stats: solution.stats };
  } catch (error) {
    if (!(error instanceof IntegrationError)) throw error;
    return { ratio: Infinity, warned: false, passed: false, stats: undefined };
  }
}
