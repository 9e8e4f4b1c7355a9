import { solve, type Statistics } from 'gnomon-ode';
import type { Communicator, Traffic } from 'gnomon-ode/parallel';
import runBrusselator from '../../../../examples/parallel-brusselator/program.js';
import runFlow, { type FlowRun } from '../../../../examples/parallel-reacting-flow/program.js';
import { reactingFlow } from '../../../../examples/reacting-flow/problem.js';
import { viewState } from '../../../../examples/reacting-flow/state.js';

/** `serial` is the reacting flow as it is written for one process, with no parallel code. */
export interface Job {
  readonly kind: NonNullable<FlowRun['scheme']> | 'serial' | 'pirock';
  readonly size: number;
  readonly end: number;
  /** It is run again and again for this long, and at least once. */
  readonly forSeconds?: number;
}

export interface Measurement {
  /** For each run, the seconds of its steps, with setting up and gathering, on warm ranks. */
  readonly laps: Float64Array[];
  readonly parts: (Float64Array | undefined)[];
  readonly stats: Statistics;
  /** What rank 0 has sent in one run. */
  readonly traffic: Traffic;
  /** The time of one reduction of a number. */
  readonly reductionSeconds: number;
}

type Outcome = Pick<Measurement, 'parts' | 'stats'>;

function run(comm: Communicator, { kind, size, end }: Job, onStep?: () => unknown): Outcome {
  if (kind === 'pirock') return { parts: [], stats: runBrusselator(comm, { size, end }).stats };
  if (kind !== 'serial') return runFlow(comm, { scheme: kind, size, end, onStep });
  const { problem, multirate } = reactingFlow({ size });
  const { final, stats } = solve({ ...problem, tspan: [0, end] }, { ...multirate, onStep });
  return { parts: [...viewState(final)], stats };
}

function timeReduction(comm: Communicator): number {
  const count = 2000;
  let best = Infinity;
  for (let round = 0; round < 5; round++) {
    const start = performance.now();
    for (let k = 0; k < count; k++) comm.sum(k);
    best = Math.min(best, performance.now() - start);
  }
  return best / count / 1000;
}

export default function measure(comm: Communicator, job: Job): Measurement {
  run(comm, { ...job, size: Math.ceil(job.size / 2), end: job.end / 2 });
  const laps: Float64Array[] = [];
  for (let spent = comm.sum(0); ;) {
    const before = comm.traffic;
    const start = performance.now();
    const marks: number[] = [];
    const mark = (): number => marks.push((performance.now() - start) / 1000);
    const { parts, stats } = run(comm, job, mark);
    mark();
    const { traffic } = comm;
    const latest = Float64Array.from(marks);
    comm.reduce(latest, 'max');
    laps.push(latest.map((time, k) => time - (latest[k - 1] ?? 0)));
    if ((spent += latest[latest.length - 1]) < (job.forSeconds ?? 0)) continue;
    for (const key of ['reductions', 'messages', 'bytes'] as const) traffic[key] -= before[key];
    return { laps, parts, stats, traffic, reductionSeconds: timeReduction(comm) };
  }
}

export const total = (laps: Float64Array): number => laps.reduce((a, b) => a + b);
