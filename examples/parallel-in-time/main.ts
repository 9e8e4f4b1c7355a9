// Argument: the threads. Under mpirun it runs on MPI's ranks.
import { runParallel } from 'gnomon-ode/parallel';
import type { HeatResult } from './program.js';

const threads: number = Number(process.argv[2] ?? 2);
const program: URL = new URL('./program.js', import.meta.url);

for (const steps of [256, 1024, 4096, 16384]) {
  const result = await runParallel<HeatResult>(program, { threads, data: { steps } });
  if (result === undefined) continue;
  const { changes, difference, work } = result;
  console.log(
    `${steps} steps: ${changes.length} iterations, within ${difference.toExponential(0)} of the`,
    `sequential run, with ${work.toFixed(1)} times its steps on a rank`,
  );
}
