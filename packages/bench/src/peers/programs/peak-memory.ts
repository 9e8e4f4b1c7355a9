// Prints the peak memory of a solve of Lorenz-96. With no arguments, prints that of Node alone.
import { readFileSync } from 'node:fs';
import { lorenz96 } from '../problems/non-stiff.js';

const [length, end, method] = process.argv.slice(2);
if (method !== undefined) {
  const { solve } = await import('gnomon-ode');
  const problem = { ...lorenz96(Number(length)), tspan: [0, Number(end)] };
  // As on the other side, the one output is the final state.
  solve(problem, { method, rtol: 1e-6, atol: 1e-6, saveAt: [] });
}
// Unlike getrusage, this leaves out what the parent held when it forked.
const peak: RegExpMatchArray | null = readFileSync('/proc/self/status', 'utf8').match(
  /VmHWM:\s*(\d+)/,
);
console.log(JSON.stringify({ peakBytes: 1024 * Number(peak?.[1]) }));
