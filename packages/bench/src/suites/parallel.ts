import { runEnsemble } from 'gnomon-ode/parallel';
import countSwitches, { type Member } from '../../../../examples/parallel-ensemble/member.js';
import { hasMpi, onMpi, onThreads } from '../parallel/launch.js';
import { total, type Job, type Measurement } from '../parallel/program.js';
import { printScaling } from '../parallel/scaling.js';
import { rounded } from '../timing.js';

const ROUNDS: number = 3;

interface FlowFigures {
  threadSpeedup: number;
  /** `null` without MPI. */
  mpiSpeedup: number | null;
  /** Of two serial runs at once: what the cores give with no messages. */
  apartSpeedup: number;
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

type Timing = (laps: Float64Array[]) => number;

const bestRun: Timing = (laps) => Math.min(...laps.map(total));
const medianRun: Timing = (laps) => laps.map(total).sort((a, b) => a - b)[laps.length >> 1];
/** Each step at its best: an estimate for cores that nothing else disturbs. */
const bestSteps: Timing = (laps) =>
  total(laps[0].map((_, k) => Math.min(...laps.map((each) => each[k]))));

/**
 * The contenders take turns, each in new threads or processes. Runs are short and many, since on a
 * shared machine two cores are seldom both at full speed for long.
 */
async function compareFlow(size: number): Promise<FlowFigures> {
  const job: Job = { kind: 'multirate', size, end: 0.9 / size, forSeconds: 3 };
  const contenders: Record<string, () => Measurement | Promise<Measurement>> = {
    serial: () => onThreads(1, { ...job, kind: 'serial' }),
    apart: () => onThreads(2, { ...job, kind: 'serial' }),
    threads: () => onThreads(2, job),
  };
  if (hasMpi()) contenders.mpi = () => onMpi(2, job);
  else console.log('MPI is left out: apt-get install openmpi-bin libopenmpi-dev');
  const runs: Record<string, Measurement> = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const run = await contender();
      const laps = run.laps.map((each) => each.map((lap) => (name === 'apart' ? lap / 2 : lap)));
      runs[name] = { ...run, laps: [...(runs[name]?.laps ?? []), ...laps] };
    }
  }
  const { serial, apart, threads, mpi } = runs;
  const speedup = (run: Measurement, timing = bestRun): number =>
    rounded(timing(serial.laps) / timing(run.laps));
  console.log(`\nThe reacting flow on ${size}³ cells, ${serial.stats.steps} slow steps`);
  console.table(
    Object.entries(runs).map(([name, run]) => ({
      run: name,
      'best, s': rounded(bestRun(run.laps)),
      speedup: speedup(run),
      'of medians': speedup(run, medianRun),
      'of best steps': speedup(run, bestSteps),
      difference: rounded(difference(run, serial)),
      ...(run.traffic.messages > 0 && { 'reduction, µs': rounded(1e6 * run.reductionSeconds) }),
    })),
  );
  console.log(
    '"apart" is two serial runs side by side, with no messages: what two cores give here.',
  );
  return {
    threadSpeedup: speedup(threads),
    mpiSpeedup: mpi ? speedup(mpi) : null,
    apartSpeedup: speedup(apart),
    maxDifference: rounded(Math.max(...Object.values(runs).map((run) => difference(run, serial)))),
  };
}

/** Against a plain loop. The pool's time includes starting its threads. */
async function compareEnsemble(): Promise<number> {
  const module = new URL('../../../../examples/parallel-ensemble/member.js', import.meta.url);
  const members: Member[] = Array.from({ length: 240 }, (_, k) => ({ rho: 25 + k / 10, end: 400 }));
  let [loop, pool] = [Infinity, Infinity];
  for (let round = 0; round < 2; round++) {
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
