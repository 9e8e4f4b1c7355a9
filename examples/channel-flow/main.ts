import { solve, type Solution } from 'gnomon-ode';
import { Channel } from './problem.js';

const channel: Channel = new Channel(40, Number(process.argv[2] ?? 8));
const { t, y, stats }: Solution = solve(channel.problem(), {
  method: 'semi-imex3b',
  rtol: 1e-5,
  atol: 1e-5,
  saveAt: [0.25, 0.5, 0.75, 1],
});

console.log(`Channel flow, ${channel.size} unknowns: ${stats.steps} steps of semi-imex3b`);
console.log('  time   kinetic energy   divergence');
y.forEach((state, k) => {
  const [energy, divergence] = [channel.kineticEnergy(state), channel.divergence(state)];
  console.log(`  ${t[k].toFixed(2)}   ${energy.toFixed(6)}         ${divergence.toExponential(1)}`);
});
