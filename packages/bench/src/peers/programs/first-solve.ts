// Prints how long the import and the first solves take. The arguments are a problem and a method.
import { cases, optionsOf } from '../cases.js';

const [name, method] = process.argv.slice(2);
const [{ problem, scale }] = cases().filter((one) => one.name === name);
const start: number = performance.now();
const { solve } = await import('gnomon-ode');
const importMs: number = performance.now() - start;
const solveMs: number[] = Array.from({ length: 10 }, () => {
  const before = performance.now();
  solve(problem, { ...optionsOf(method), rtol: 1e-6, atol: 1e-6 * scale, saveAt: 'end' });
  return performance.now() - before;
});
console.log(JSON.stringify({ importMs, solveMs }));
