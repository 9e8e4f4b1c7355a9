import { solve, type Options, type Statistics } from 'gnomon-ode';
import { multirateControllers } from 'gnomon-ode/controllers';
import { brusselatorMultirate } from '../../../../examples/brusselator-multirate/problem.js';
import { kpr } from '../../../../examples/kpr/problem.js';
import { nestedKpr, nestedKprSolution } from '../../../../examples/nested-kpr/problem.js';
import { geometricMean, rounded } from '../timing.js';
import { largestGap, referenceState } from './reference.js';

const TOLERANCES: readonly number[] = [1e-3, 1e-5, 1e-7];
const ATOL: number = 1e-11;

/** Slow evaluations of ARKODE 7.5 (2025) on KPR at those tolerances, with Dormand-Prince inside. */
const ARKODE = [
  ['explicit', 'mri-gark-erk45a', 'decoupled', [111, 314, 908]],
  ['explicit', 'mri-gark-erk45a', 'h-tol', [111, 314, 908]],
  ['imex', 'imex-mri-sr32', 'decoupled', [615, 2214, 5154]],
  ['imex', 'imex-mri-sr32', 'h-tol', [420, 1556, 4854]],
] as const;

function slowEvaluations({ evaluations: { explicit = 0, implicit = 0 } }: Statistics): number {
  return explicit + implicit;
}

/** The default method under each controller. Returns the largest final error over the tolerance. */
export function compareControllers(): number {
  const problems = [
    ...(['explicit', 'implicit', 'imex'] as const).map(kpr),
    brusselatorMultirate('constant'),
    brusselatorMultirate('varying'),
  ];
  const references = problems.map(referenceState);
  const choices: Options[] = [
    ...Object.keys(multirateControllers).map((controller) => ({ controller })),
    { controller: 'pimr', fastError: 'sa' },
    { controller: 'pimr', fastError: 'fs' },
  ];
  const rows = choices.map((choice) => {
    const runs = problems.flatMap((problem, k) =>
      TOLERANCES.map((rtol) => {
        const { final, stats } = solve(problem, { ...choice, rtol, atol: ATOL, saveAt: 'end' });
        return { stats, error: largestGap(final, references[k]) / rtol };
      }),
    );
    return {
      controller: Object.values(choice).join(', '),
      worstError: rounded(Math.max(...runs.map(({ error }) => error))),
      slow: rounded(geometricMean(runs.map(({ stats }) => slowEvaluations(stats)))),
      fast: rounded(geometricMean(runs.map(({ stats }) => stats.evaluations.fast))),
    };
  });
  console.log('\nKPR and the Brusselator: final error over rtol, and geometric mean evaluations');
  console.table(rows);
  return Math.max(...rows.map(({ worstError }) => worstError));
}

/** Returns the largest ratio of our slow evaluations to ARKODE's. */
export function compareWithArkode(): number {
  const rows = ARKODE.flatMap(([split, method, controller, counts]) =>
    TOLERANCES.map((rtol, k) => {
      const { stats } = solve(kpr(split), { method, controller, rtol, atol: ATOL });
      const ours = slowEvaluations(stats);
      return {
        method,
        controller,
        rtol,
        ours,
        arkode: counts[k],
        ratio: rounded(ours / counts[k]),
      };
    }),
  );
  console.log('\nSlow evaluations on KPR');
  console.table(rows);
  return Math.max(...rows.map(({ ratio }) => ratio));
}

/** Three scales, each 20 times faster than the one before. */
export function compareNested(): void {
  const frequency = 20;
  const choices: Record<string, Options> = {
    'h-tol': {},
    decoupled: { controller: 'decoupled', fast: { controller: 'decoupled' } },
    'single rate': { method: 'tsitouras5' },
  };
  console.log('\nNested KPR: the largest error over rtol, and the evaluations of each scale');
  console.table(
    Object.entries(choices).flatMap(([run, options]) =>
      [1e-4, 1e-6].map((rtol) => {
        const { t, y, stats } = solve(nestedKpr(frequency), { ...options, rtol });
        const errors = y.map((state, i) => largestGap(state, nestedKprSolution(t[i], frequency)));
        const error = errors.reduce((a, b) => Math.max(a, b));
        return { run, rtol, error: rounded(error / rtol), ...stats.evaluations };
      }),
    ),
  );
}
