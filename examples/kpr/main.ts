import { solve, type Problem } from 'gnomon-ode';
import { multirateControllers } from 'gnomon-ode/controllers';
import { kpr, kprSolution } from './problem.js';

const problem: Problem = kpr('explicit');
const exact: number[] = kprSolution(problem.tspan[1]);

console.table(
  Object.keys(multirateControllers).map((controller) => {
    const { final, stats } = solve(problem, { controller, rtol: 1e-6, atol: 1e-11 });
    return {
      controller,
      'slow steps': stats.steps,
      'fast steps': stats.inner.fast.steps,
      'slow evaluations': stats.evaluations.explicit,
      'fast evaluations': stats.evaluations.fast,
      error: Math.max(...exact.map((value, i) => Math.abs(final[i] - value))).toExponential(1),
    };
  }),
);
