// A resumable run that says when it is under way, and prints its result if it is left to end.
import { writeSync } from 'node:fs';
import { solveWithCheckpoints } from 'gnomon-ode/node';
import { digest, longRun } from './long-run.js';

let steps = 0;
const onStep = () => ++steps === 2 && writeSync(1, 'stepping\n');
const [file, every] = process.argv.slice(2);
const solution = solveWithCheckpoints(
  longRun.problem,
  { file, everySteps: Number(every) },
  { ...longRun.options, onStep },
);
writeSync(1, digest(solution));
