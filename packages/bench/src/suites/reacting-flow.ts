import { solve, type Options, type Solution } from 'gnomon-ode';
import { reactingFlow } from '../../../../examples/reacting-flow/problem.js';
import { viewState, type State } from '../../../../examples/reacting-flow/state.js';
import { rounded, sideBySide } from '../timing.js';

interface Comparison {
  /** Single-rate over multirate. */
  flowEvaluationRatio: number;
  speedup: number;
}

/** The largest error in any part of the state, over the largest entry of that part. */
function relativeError(final: Float64Array, reference: Float64Array): number {
  const largest = (values: Float64Array): number =>
    values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const errors = viewState(final.map((value, i) => value - reference[i]));
  return Math.max(...viewState(reference).map((part, k) => largest(errors[k]) / largest(part)));
}

function compare(size: number, peak: number): Comparison {
  const { problem, multirate, singleRate } = reactingFlow({ size, peak });
  const solutions: Record<string, Solution> = {};
  const run = (name: string, options: Options<State>) => (): void => {
    solutions[name] = solve(problem, options);
  };
  // It also warms up the code. Small grids only, as it costs more than both contenders.
  const reference =
    size <= 12 ? solve(problem, { ...singleRate, method: 'ark548l2sa', rtol: 1e-7 }) : undefined;
  const times = sideBySide(
    {
      multirate: run('multirate', multirate),
      singleRate: run('singleRate', singleRate),
      // Fixed slow steps do not meet the tolerance: this is ImEx at about their error.
      ...(reference && { looseImex: run('looseImex', { ...singleRate, rtol: 1e-3 }) }),
    },
    { rounds: size <= 12 ? 2 : 1 },
  );

  console.log(`\n${size}³ cells, hot spot of ${peak} K`);
  console.table(
    Object.entries(times).map(([name, milliseconds]) => {
      const { stats, final } = solutions[name];
      return {
        run: name,
        steps: stats.steps,
        flow: stats.evaluations.explicit,
        chemistry: stats.evaluations.fast,
        factorizations: stats.factorizations,
        seconds: rounded(milliseconds / 1000),
        ...(reference && { error: rounded(relativeError(final, reference.final)) }),
      };
    }),
  );
  const flowCalls = (name: string): number => solutions[name].stats.evaluations.explicit;
  const flowEvaluationRatio = rounded(flowCalls('singleRate') / flowCalls('multirate'));
  const speedup = rounded(times.singleRate / times.multirate);
  console.log(
    `Multirate: ${flowEvaluationRatio} times fewer flow evaluations, ${speedup} times the speed.`,
  );
  return { flowEvaluationRatio, speedup };
}

/** Multirate against single-rate ImEx. Arguments: the cells along a side, and the peak in kelvin. */
export default function reactingFlowSuite([size = '12', peak = '20000']: string[]): Comparison {
  const figures = compare(Number(size), Number(peak));
  console.log(
    'Reynolds et al. report about 10 (2021) and 70 (2023) times the speed on their problem.',
  );
  return figures;
}
