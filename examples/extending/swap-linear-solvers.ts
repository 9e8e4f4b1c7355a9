// One problem and one method under several linear solvers: only a string changes.
import assert from 'node:assert/strict';
import { solve } from 'gnomon-ode';
import { frontError, nagumo } from './problem.js';

for (const linearSolver of ['dense', 'band', 'gmres', 'bicgstab', 'cg']) {
  const { final, stats } = solve(nagumo(100), { method: 'esdirk436l2sa', linearSolver });
  const error = frontError(final);
  console.log(
    `${linearSolver.padEnd(9)} error ${error.toExponential(2)}, ${stats.steps} steps, ` +
      `${stats.factorizations} factorisations, ${stats.linearIterations} linear iterations`,
  );
  assert(error < 3e-4);
}
