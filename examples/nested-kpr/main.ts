import { solve } from 'gnomon-ode';
import { nestedKpr, nestedKprSolution } from './problem.js';

const frequency: number = 50;
const { final, stats } = solve(nestedKpr(frequency, 5), {
  rtol: 1e-5,
  controller: 'h-tol',
  fast: { controller: 'h-tol' },
  saveAt: 'end',
});

console.table({
  slow: { steps: stats.steps, evaluations: stats.evaluations.explicit },
  middle: { steps: stats.inner.fast.steps, evaluations: stats.evaluations['fast.explicit'] },
  fast: { steps: stats.inner['fast.fast'].steps, evaluations: stats.evaluations['fast.fast'] },
});
const errors: number[] = nestedKprSolution(5, frequency).map((y, i) => Math.abs(final[i] - y));
console.log(`errors at t = 5: ${errors.map((error) => error.toExponential(1)).join(', ')}`);
