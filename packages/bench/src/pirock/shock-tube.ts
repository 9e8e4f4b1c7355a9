import { solve, type Options } from 'gnomon-ode';
import { sod } from '../../../../examples/sod/problem.js';
import { rounded, sideBySide } from '../timing.js';
import { rmsDifference, tolerance } from './measure.js';

/** The step count of the explicit run in Table 1 of Wargnier et al. (2025). */
const EXPLICIT_STEPS: number = 2203;
const REFERENCE_STEPS: number = 32_000;

/** Table 1 of the paper, on our model, with the published form of PIROCK. */
export function shockTube(): object {
  const explicit = (steps: number): Options => ({ method: 'rk3-2n', fixedStep: 0.2 / steps });
  const problem = sod();
  const density = (y: Float64Array): Float64Array => y.subarray(0, y.length / 3);
  const reference = density(solve(problem, { ...explicit(REFERENCE_STEPS), saveAt: 'end' }).final);
  const runs: [string, Options][] = [
    ['rk3-2n', explicit(EXPLICIT_STEPS)],
    ...[1e-2, 1e-3, 1e-4, 1e-5, 1e-8].map((value): [string, Options] => [
      `pirock ${value.toExponential()}`,
      {
        ...tolerance(value),
        method: 'pirock',
        stabilised: { variant: 'damped' },
        initialStep: 1e-5,
      },
    ]),
  ];
  const contenders = runs.map(
    ([name, options]) => [name, () => solve(problem, { ...options, saveAt: 'end' })] as const,
  );
  const times = sideBySide(Object.fromEntries(contenders), { rounds: 3 });
  const rows = contenders.map(([name, run]) => {
    const { stats, final } = run();
    return {
      name,
      attempts: stats.steps + stats.rejectedSteps,
      ...stats.evaluations,
      stages: stats.maxStages,
      error: rounded(rmsDifference(density(final), reference)),
      ms: rounded(times[name]),
    };
  });
  console.table(rows);
  return { speedup: rounded(rows[0].ms / rows[1].ms) };
}
