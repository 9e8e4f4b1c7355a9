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
}

export interface Measurement {
  /** For setting up, solving and gathering, once the ranks have started and warmed up. */
  readonly seconds: number;
  readonly parts: (Float64Array | undefined)[];
  readonly stats: Statistics;
  /** What rank 0 has sent. */
  readonly traffic: Traffic;
  /** The time of one reduction of a number. */
  readonly reductionSeconds: number;
}

function run(comm: Communicator, { kind, size, end }: Job): Pick<Measurement, 'parts' | 'stats'> {
  if (kind === 'pirock') return { parts: [], stats: runBrusselator(comm, { size, end }).stats };
  if (kind !== 'serial') return runFlow(comm, { scheme: kind, size, end });
  const { problem, multirate } = reactingFlow({ size });
  const { final, stats } = solve({ ...problem, tspan: [0, end] }, multirate);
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
  run(comm, { ...job, size: Math.ceil(job.size / 3) + 4, end: job.end / 2 });
  comm.sum(0);
  const before = comm.traffic;
  const start = performance.now();
  const { parts, stats } = run(comm, job);
  const seconds = (performance.now() - start) / 1000;
  const traffic = comm.traffic;
  for (const key of ['reductions', 'messages', 'bytes'] as const) traffic[key] -= before[key];
  return { seconds, parts, stats, traffic, reductionSeconds: timeReduction(comm) };
}
