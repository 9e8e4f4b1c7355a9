import { IntegrationError, solve, type Options, type Problem, type Solution } from 'gnomon-ode';
import { brusselatorMultirate } from '../../../../examples/brusselator-multirate/problem.js';
import { costBetween, rounded, sideBySide } from '../timing.js';
import { largestGap, referenceState } from './reference.js';

/** One run on a curve of work against error. */
export interface WorkPoint {
  readonly error: number;
  readonly ms: number;
  readonly implicitSolves: number;
}

/** The runs of each method, from the coarsest to the finest. */
export type Curves = Record<string, WorkPoint[]>;

/** The implicit solves in one step of each method. */
const SOLVES: Readonly<Record<string, number>> = {
  'imex-mri-lie-trotter': 1,
  'imex-mri-strang-marchuk': 2,
  'imex-mri-gark3a': 3,
  'imex-mri-gark3b': 3,
  'imex-mri-gark4': 5,
  'imex-mri-sr21': 3,
  'imex-mri-sr32': 4,
  'imex-mri-sr43': 5,
};
const ADAPTIVE: readonly string[] = ['imex-mri-sr21', 'imex-mri-sr32', 'imex-mri-sr43'];
const TARGETS: readonly number[] = [1e-3, 1e-5, 1e-7];
/** A run this far off was unstable. */
const USELESS_ERROR: number = 0.5;

function measure(problem: Problem, reference: Float64Array, options: Options): WorkPoint[] {
  let solution!: Solution;
  try {
    const run = (): Solution => (solution = solve(problem, { ...options, saveAt: 'end' }));
    const { ms } = sideBySide({ ms: run }, { rounds: 2, batchMs: 0 });
    const { steps, rejectedSteps } = solution.stats;
    const implicitSolves = (steps + rejectedSteps) * SOLVES[options.method as string];
    const error = largestGap(solution.final, reference);
    return error < USELESS_ERROR ? [{ error, ms, implicitSolves }] : [];
  } catch (error) {
    if (error instanceof IntegrationError) return [];
    throw error;
  }
}

/** The cost at an error, by interpolation in the logarithms, where all finer runs meet it too. */
function costAt(points: readonly WorkPoint[], target: number, cost: keyof WorkPoint): number | '-' {
  const last = points.findLastIndex(({ error }) => error > target);
  const [coarse, fine] = [points[last], points[last + 1]];
  if (fine === undefined) return '-';
  return rounded(costBetween(coarse, fine, target, cost));
}

function report(title: string, curves: Curves): Curves {
  console.log(`\n${title}: implicit solves and milliseconds for an error`);
  console.table(
    Object.entries(curves).map(([method, points]) => {
      const costs = TARGETS.flatMap((target) => [
        [`solves ${target.toExponential()}`, costAt(points, target, 'implicitSolves')],
        [`ms ${target.toExponential()}`, costAt(points, target, 'ms')],
      ]);
      return { method, runs: points.length, ...Object.fromEntries(costs) };
    }),
  );
  return curves;
}

/** The stiff Brusselator with 8 to 1024 slow steps, and classical Runge-Kutta steps inside. */
export function fixedStepCurves(): Curves {
  const problem = brusselatorMultirate('constant');
  const reference = referenceState(problem);
  const run = (method: string, k: number): WorkPoint[] => {
    const fixedStep = 3 / 2 ** k;
    const fast = { method: 'rk4', fixedStep: Math.min(fixedStep / 10, 0.01) };
    return measure(problem, reference, { method, fixedStep, fast });
  };
  run('imex-mri-sr32', 8);
  const curves = Object.keys(SOLVES).map((method) => [
    method,
    [3, 4, 5, 6, 7, 8, 9, 10].flatMap((k) => run(method, k)),
  ]);
  return report('Fixed steps', Object.fromEntries(curves));
}

/** The Brusselator with coefficients that vary in time, at tolerances from 1e-2 to 1e-9. */
export function adaptiveCurves(): Curves {
  const problem = brusselatorMultirate('varying');
  const reference = referenceState(problem);
  const tolerances = Array.from({ length: 8 }, (_, k) => 10 ** (-k - 2));
  const curves = ADAPTIVE.map((method) => [
    method,
    tolerances.flatMap((rtol) => measure(problem, reference, { method, rtol, atol: rtol })),
  ]);
  return report('Adaptive steps', Object.fromEntries(curves));
}
