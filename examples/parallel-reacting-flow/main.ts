// Arguments: the cells along a side, and the threads. Under mpirun it runs on MPI's ranks.
import { runParallel } from 'gnomon-ode/parallel';
import { summarize } from '../reacting-flow/summary.js';
import type { FlowResult } from './program.js';

const [size = 12, threads = 2]: number[] = process.argv.slice(2).map(Number);
const program: URL = new URL('./program.js', import.meta.url);
const result: FlowResult | undefined = await runParallel(program, { threads, data: { size } });

if (result) {
  console.log(`${size}³ cells, ${result.stats.steps} slow steps`, result.stats.evaluations);
  console.table(summarize(Float64Array.from(result.parts.flatMap((part) => [...(part ?? [])]))));
}
