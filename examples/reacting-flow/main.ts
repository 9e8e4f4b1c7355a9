import { solve } from 'gnomon-ode';
import { reactingFlow } from './problem.js';
import { summarize } from './summary.js';

const size: number = Number(process.argv[2] ?? 12);
const { problem, multirate } = reactingFlow({ size });
const { final, stats } = solve(problem, multirate);

console.log(`${size}³ cells, ${stats.steps} slow steps`, stats.evaluations);
console.table(summarize(final));
