import { solve } from 'gnomon-ode';
import { dampedOscillator } from './problem.js';

const { problem, exact }: ReturnType<typeof dampedOscillator> = dampedOscillator(-0.1, Math.PI / 3);

console.log('Damped oscillator: the error at t = 10 after 100, 200 and 400 steps');
for (const method of ['pirk1', 'pirk2b', 'pirk3a', 'pirk4', 'erk4']) {
  const errors = [100, 200, 400].map((steps) => {
    const { final } = solve(problem, { method, fixedStep: 10 / steps, saveAt: 'end' });
    return Math.max(...exact(10).map((value, i) => Math.abs(final[i] - value)));
  });
  console.log(`  ${method.padEnd(8)}${errors.map((error) => error.toExponential(2)).join('  ')}`);
}
