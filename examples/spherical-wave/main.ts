import { solve } from 'gnomon-ode';
import { sphericalWave } from './problem.js';

console.log('The wave equation in a ball, with adaptive steps of pirk4');
console.log('  grid          steps   typical CFL number   error');
for (const grid of [[50], [16, 8], [8, 4, 8]]) {
  const { problem, exact, shortestLength } = sphericalWave(grid);
  const { t, final, stats } = solve(problem, { rtol: 1e-6, atol: 1e-6 });
  const error = Math.max(...exact(problem.tspan[1]).map((u, i) => Math.abs(final[i] - u)));
  const steps = Array.from(t, (time, k) => time - (t[k - 1] ?? time)).sort((a, b) => a - b);
  const cfl = steps[steps.length >> 1] / shortestLength;
  const columns = [
    grid.join(' x ').padEnd(14),
    `${stats.steps}`.padEnd(8),
    cfl.toFixed(2).padEnd(21),
  ];
  console.log(`  ${columns.join('')}${error.toExponential(2)}`);
}
