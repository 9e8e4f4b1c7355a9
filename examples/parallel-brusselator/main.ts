// Arguments: the points along a side, and the threads. Under mpirun it runs on MPI's ranks.
import { runParallel } from 'gnomon-ode/parallel';
import type { BrusselatorResult } from './program.js';

const [size = 100, threads = 2]: number[] = process.argv.slice(2).map(Number);
const program: URL = new URL('./program.js', import.meta.url);
const result: BrusselatorResult | undefined = await runParallel(program, {
  threads,
  data: { size },
});

if (result?.final) {
  const { final, stats } = result;
  const meanV = final.reduce((sum, value, k) => sum + (k % 2) * value, 0) / size ** 2;
  console.log(`${size}² points, ${stats.steps} steps of up to ${stats.maxStages} stages`);
  console.log(`The mean of v is ${meanV.toFixed(6)}.`);
}
