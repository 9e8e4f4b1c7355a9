// One solve in a process of its own, so that its peak memory is its own.
import { solve } from 'gnomon-ode';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';

const [size, linearSolver, preconditioner]: (string | undefined)[] = process.argv.slice(2);
const { final, stats } = solve(brusselator2d({ size: Number(size) }), {
  method: 'bdf',
  rtol: 1e-4,
  atol: 1e-7,
  saveAt: 'end',
  linearSolver,
  preconditioner,
});
const { user, system }: NodeJS.CpuUsage = process.cpuUsage();
const seconds: number = (user + system) / 1e6;
const peakMiB: number = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ seconds, peakMiB, stats, final: [...final] }));
