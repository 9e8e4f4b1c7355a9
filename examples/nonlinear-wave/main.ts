import { solve } from 'gnomon-ode';
import { nonlinearWave, type NonlinearWave } from './problem.js';

const { problem, spacing, energy }: NonlinearWave = nonlinearWave(Number(process.argv[2] ?? 200));
const end: number = 20;

console.log(`Nonlinear wave to t = ${end} at rtol = atol = 1e-3, where stability sets the steps`);
console.log('  method   mean CFL number   forces   change of energy');
for (const method of ['pirk4', 'erk4', 'pirk3a', 'erk3']) {
  const { y, stats } = solve(
    { ...problem, tspan: [0, end] },
    { method, rtol: 1e-3, atol: 1e-3, saveAt: [0, end] },
  );
  const cfl = (end / stats.steps / spacing).toFixed(2);
  const change = (energy(y[1]) / energy(y[0]) - 1).toExponential(1);
  console.log(
    `  ${method.padEnd(9)}${cfl.padEnd(18)}${`${stats.evaluations.force}`.padEnd(9)}${change}`,
  );
}
