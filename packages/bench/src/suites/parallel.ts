import { runEnsemble } from 'gnomon-ode/parallel';
import countSwitches, { type Member } from '../../../../examples/parallel-ensemble/member.js';
import { hasMpi, onMpi, onThreads } from '../parallel/launch.js';
import type { Job, Measurement } from '../parallel/program.js';
import { printScaling } from '../parallel/scaling.js';
import { rounded } from '../timing.js';

const ROUNDS: number = 3;

interface FlowFigures {
  threadSpeedup: number;
  /** `null` without MPI. */
  mpiSpeedup: number | null;
  maxDifference: number;
}

/** The largest difference in any part of the state, over the largest entry of that part. */
function difference(run: Measurement, serial: Measurement): number {
  const largest = (values: Float64Array): number =>
    values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return Math.max(
    ...(serial.parts as Float64Array[]).map(
      (part, k) => largest(part.map((x, i) => x - (run.parts[k]?.[i] ?? NaN))) / largest(part),
    ),
  );
}

/** Each contender starts afresh, and they take turns. The best time of each counts. */
async function compareFlow(size: number): Promise<FlowFigures> {
  const job: Job = { kind: 'multirate', size, end: 0.25 };
  const contenders: Record<string, () => Measurement | Promise<Measurement>> = {
    serial: () => onThreads(1, { ...job, kind: 'serial' }),
    threads: () => onThreads(2, job),
  };
  if (hasMpi()) contenders.mpi = () => onMpi(2, job);
  else console.log('MPI is left out: apt-get install openmpi-bin libopenmpi-dev');
  const best: Record<string, Measurement & { withStart: number }> = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const start = performance.now();
      const run = { ...(await contender()), withStart: (performance.now() - start) / 1000 };
      if (!(best[name]?.seconds < run.seconds)) best[name] = run;
    }
  }
  const { serial, threads, mpi } = best;
  const speedup = (run: Measurement): number => rounded(serial.seconds / run.seconds);
  console.log(`\nThe reacting flow on ${size}³ cells, ${serial.stats.steps} slow steps`);
  console.table(
    Object.entries(best).map(([name, run]) => ({
      run: name,
      seconds: rounded(run.seconds),
      'with start and warm-up': rounded(run.withStart),
      speedup: speedup(run),
      difference: rounded(difference(run, serial)),
      ...(run !== serial && { 'reduction, µs': rounded(1e6 * run.reductionSeconds) }),
    })),
  );
  return {
    threadSpeedup: speedup(threads),
    mpiSpeedup: mpi ? speedup(mpi) : null,
    maxDifference: rounded(Math.max(...Object.values(best).map((run) => difference(run, serial)))),
  };
}

/** Against a plain loop. The pool's time includes starting its threads. */
async function compareEnsemble(): Promise<number> {
  const module = new URL('../../../../examples/parallel-ensemble/member.js', import.meta.url);
  const members: Member[] = Array.from({ length: 400 }, (_, k) => ({ rho: 25 + k / 16, end: 400 }));
  let [loop, pool] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const expected = members.map((member) => countSwitches(member));
    const middle = performance.now();
    const outcomes = await runEnsemble(module, members, { threads: 2 });
    pool = Math.min(pool, performance.now() - middle);
    loop = Math.min(loop, middle - start);
    if (outcomes.some((each, k) => each.status !== 'fulfilled' || each.value !== expected[k])) {
      throw new Error('The ensemble does not agree with the loop.');
    }
  }
  const times = `${rounded(loop / 1000)} s in a loop, ${rounded(pool / 1000)} s on two threads`;
  console.log(`\nAn ensemble of ${members.length} Lorenz runs: ${times}.`);
  return rounded(loop / pool);
}

/** Two ranks against one. Arguments: `flow`, `ensemble` or `scaling` alone, and the cube's size. */
export default async function parallelSuite([
  part = 'all',
  size = '24',
]: string[]): Promise<object> {
  const wanted = (name: string): boolean => part === 'all' || part === name;
  const flow = wanted('flow') && (await compareFlow(Number(size)));
  const ensemble = wanted('ensemble') && { ensembleSpeedup: await compareEnsemble() };
  if (wanted('scaling')) await printScaling(Number(size));
  return { ...flow, ...ensemble };
}
