import { solve, type Solution } from 'gnomon-ode';
import { cahnHilliard, NODES } from './problem.js';

const { t, y, stats }: Solution = solve(
  { ...cahnHilliard(), tspan: [0, 50] },
  { method: 'semi-imex3b', rtol: 1e-5, atol: 1e-5, saveAt: [0, 0.1, 1, 10, 50] },
);

console.log(`Cahn-Hilliard on ${NODES.length} nodes: ${stats.steps} steps of semi-imex3b`);
console.log('  time   distance from the equilibrium tanh(x / √2)');
y.forEach((state, k) => {
  const distance = Math.max(...NODES.map((x, i) => Math.abs(state[i] - Math.tanh(x / Math.SQRT2))));
  console.log(`  ${String(t[k]).padEnd(6)} ${distance.toExponential(2)}`);
});
