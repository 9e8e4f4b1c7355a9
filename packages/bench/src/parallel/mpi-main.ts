// Started by mpirun, with a job and the file for its measurement.
import { writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
import { runParallel } from 'gnomon-ode/parallel';

const [job, file]: string[] = process.argv.slice(2);
const program: URL = new URL('./program.js', import.meta.url);
const measurement: unknown = await runParallel(program, {
  transport: 'mpi',
  data: JSON.parse(job),
});
if (measurement) writeFileSync(file, serialize(measurement));
