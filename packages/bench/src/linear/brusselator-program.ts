// One solve in a process of its own, so that its peak memory is its own.
import { solve } from 'gnomon-ode';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';

const [size, linearSolver, preconditioner]: (string | undefined)[] = process.argv.slice(2);
const start: number = performance.now();
const { final, stats } = solve(brusselator2d({ size: Number(size) }), {
  method: 'bdf',
  rtol: 1e-5,
  atol: 1e-8,
  saveAt: 'end',
  linearSolver,
  preconditioner,
});
const seconds: number = (performance.now() - start) / 1000;
const peakMiB: number = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ seconds, peakMiB, stats, final: [...final] }));
