import { solve, type Options, type Solution } from 'gnomon-ode';
import { reactingFlow, type ReactingFlow } from '../../../../examples/reacting-flow/problem.js';
import { viewState, type State } from '../../../../examples/reacting-flow/state.js';
import { readCount, readPositive } from '../arguments.js';
import { rounded, sideBySide } from '../timing.js';

/** ImEx at the chemistry's own tolerance, over a multirate run. */
interface Gain {
  flowEvaluationRatio: number;
  speedup: number;
}

/** Slow steps in cell widths: that of the reference run, and one nearer the CFL limit. */
const SLOW_STEPS: readonly number[] = [0.3, 0.6];
/** On larger grids a reference costs more than all the contenders. */
const LARGEST_CHECKED: number = 12;

/** The largest error in any part of the state, over the largest entry of that part. */
function relativeError(final: Float64Array, reference: Float64Array): number {
  const largest = (values: Float64Array): number =>
    values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const errors = viewState(final.map((value, i) => value - reference[i]));
  return Math.max(...viewState(reference).map((part, k) => largest(errors[k]) / largest(part)));
}

/** The runs to compare, by name. One is named ImEx, and the multirate ones start with that word. */
type Runs = (flow: ReactingFlow, size: number) => Record<string, Options<State>>;

const freeSteps: Runs = ({ multirate, singleRate }, size) => ({
  ...Object.fromEntries(
    SLOW_STEPS.map((share) => [
      `multirate, H = ${share} dx`,
      { ...multirate, fixedStep: share / size },
    ]),
  ),
  ImEx: singleRate,
  // Fixed slow steps do not meet the tolerance, so ImEx also runs at about their error.
  'ImEx, rtol 1e-3': { ...singleRate, rtol: 1e-3 },
});

/** As in the runs of Reynolds et al., the fast steps and the ImEx steps have the same upper limit. */
function cappedSteps(ratio: number): Runs {
  return ({ multirate, singleRate }, size) => {
    const fixedStep = SLOW_STEPS[0] / size;
    const maxStep = fixedStep / ratio;
    return {
      multirate: { ...multirate, fixedStep, fast: { ...multirate.fast, maxStep } },
      ImEx: { ...singleRate, maxStep },
    };
  };
}

function compare(size: number, peak: number, runsOf: Runs, rounds: number): Record<string, Gain> {
  const flow = reactingFlow({ size, peak });
  const { problem, singleRate } = flow;
  const runs = Object.entries(runsOf(flow, size));
  // It also warms up the code.
  const reference =
    size <= LARGEST_CHECKED
      ? solve(problem, { ...singleRate, method: 'ark548l2sa', rtol: 1e-7 }).final
      : undefined;
  const solutions: Record<string, Solution> = {};
  const times = sideBySide(
    Object.fromEntries(
      runs.map(([name, options]) => [name, () => (solutions[name] = solve(problem, options))]),
    ),
    { rounds: reference ? rounds : 1 },
  );

  console.log(`\n${size}³ cells, hot spot of ${peak} K`);
  console.table(
    Object.entries(solutions).map(([name, { stats, final }]) => ({
      run: name,
      steps: stats.steps,
      flow: stats.evaluations.explicit,
      chemistry: stats.evaluations.fast,
      seconds: rounded(times[name] / 1000),
      ...(reference && { error: rounded(relativeError(final, reference)) }),
    })),
  );
  const flowCalls = (name: string): number => solutions[name].stats.evaluations.explicit;
  return Object.fromEntries(
    runs
      .filter(([name]) => name.startsWith('multirate'))
      .map(([name]) => [
        name,
        {
          flowEvaluationRatio: rounded(flowCalls('ImEx') / flowCalls(name)),
          speedup: rounded(times.ImEx / times[name]),
        },
      ]),
  );
}

/**
 * Multirate against single-rate ImEx: `reacting-flow [size] [peak]`, with the cells along a side and
 * the peak in kelvin, or `reacting-flow capped [ratio] [size] [peak]`, with steps of at most H / ratio.
 */
export default function reactingFlowSuite(args: string[]): object {
  const capped = args[0] === 'capped';
  const [size = '12', peak = '20000'] = args.slice(capped ? 2 : 0);
  const runs = capped ? cappedSteps(readPositive(args[1] ?? '100', 'ratio')) : freeSteps;
  const gains = compare(readCount(size, 'size'), readPositive(peak, 'peak'), runs, capped ? 1 : 2);
  console.table(gains);
  console.log('Reynolds et al. report about 10 (2021) and 70 (2023) times the speed.');
  return gains;
}
