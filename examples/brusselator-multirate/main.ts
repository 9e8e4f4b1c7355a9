import { solve, type Options, type Problem } from 'gnomon-ode';
import { brusselatorMultirate } from './problem.js';

const problem: Problem = brusselatorMultirate('constant');
const middle: number = 3 * 100;
const runs: Record<string, Options> = {
  'imex-mri-sr32': { rtol: 1e-6 },
  'imex-mri-gark3b': { fixedStep: 0.025 },
  'imex-mri-strang-marchuk': { fixedStep: 0.025 },
  'imex-mri-lie-trotter': { fixedStep: 0.025 },
};

console.table(
  Object.entries(runs).map(([method, options]) => {
    const { final, stats } = solve(problem, { method, ...options, saveAt: 'end' });
    return { method, steps: stats.steps, ...stats.evaluations, 'u(3, 0.5)': final[middle] };
  }),
);
