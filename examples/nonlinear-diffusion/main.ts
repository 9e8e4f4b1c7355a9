import { solve, type Solution } from 'gnomon-ode';
import { nonlinearDiffusion, steadyDiffusion } from './problem.js';

const { final, stats }: Solution = solve(
  { ...nonlinearDiffusion(1, () => 1), tspan: [0, 20] },
  { rtol: 1e-4, atol: 1e-4, saveAt: 'end' },
);
const distance: number = Math.max(...steadyDiffusion(1).map((y, i) => Math.abs(final[i] - y)));

console.log(`Nonlinear diffusion on ${final.length} nodes, to its steady state: semi-imex2l
  steps                     ${stats.steps} accepted, ${stats.rejectedSteps} rejected
  factorisations            ${stats.factorizations}
  Newton iterations         ${stats.nonlinearIterations}
  distance from the exact   ${distance.toExponential(2)}`);
