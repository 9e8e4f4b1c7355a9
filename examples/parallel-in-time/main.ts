// Arguments: the threads, and the most steps. Under mpirun it runs on MPI's ranks.
import { runParallel } from 'gnomon-ode/parallel';
import type { HeatResult } from './program.js';

const [threads = 2, mostSteps = 16384]: number[] = process.argv.slice(2).map(Number);
const program: URL = new URL('./program.js', import.meta.url);

for (let steps = 256; steps <= mostSteps; steps *= 4) {
  const result = await runParallel<HeatResult>(program, { threads, data: { steps } });
  if (result === undefined) continue;
  const { changes, difference, work } = result;
  console.log(
    `${steps} steps: ${changes.length} iterations, within ${difference.toExponential(0)} of the`,
    `sequential run, with ${work.toFixed(1)} times its steps on a rank`,
  );
}
