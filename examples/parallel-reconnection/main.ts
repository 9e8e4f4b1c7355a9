// It takes the arguments of examples/reconnection, and runs on two threads, or on mpirun's ranks.
import { runParallel } from 'gnomon-ode/parallel';
import { readArguments } from '../reconnection/report.js';

const data: ReturnType<typeof readArguments> = readArguments(process.argv.slice(2));
await runParallel(new URL('./program.js', import.meta.url), { threads: 2, data });
