import { solve } from 'gnomon-ode';
import { energy, kepler } from './problem.js';

const orbits: number = Number(process.argv[2] ?? 200);

console.log(
  `Kepler, eccentricity 0.6: the largest energy error in each quarter of ${orbits} orbits`,
);
for (const method of ['leapfrog', 'mclachlan4', 'yoshida6', 'pirk4']) {
  const problem = kepler(0.6, orbits);
  const largest = [0, 0, 0, 0];
  solve(problem, {
    method,
    fixedStep: 0.05,
    saveAt: 'end',
    onStep(t, y) {
      const quarter = Math.min(Math.floor((4 * t) / problem.tspan[1]), 3);
      largest[quarter] = Math.max(largest[quarter], Math.abs(energy(y) + 0.5));
    },
  });
  console.log(`  ${method.padEnd(12)}${largest.map((error) => error.toExponential(2)).join('  ')}`);
}
