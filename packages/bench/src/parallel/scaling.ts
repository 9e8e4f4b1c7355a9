import { rounded } from '../timing.js';
import { onThreads } from './launch.js';
import { total, type Job } from './program.js';

/** Assumed networks: seconds for a message, and bytes a second for each rank. */
const NETWORKS: Record<string, { latency: number; bandwidth: number }> = {
  fast: { latency: 3e-6, bandwidth: 1e9 },
  slow: { latency: 50e-6, bandwidth: 1e8 },
};
const RANKS: number[] = [1000, 100_000];

/** What one of two ranks does in a step. */
interface StepCost {
  readonly seconds: number;
  readonly reductions: number;
  readonly haloMessages: number;
  readonly haloBytes: number;
}

/** How many times the halo of one of two ranks a box has when there are neighbours all round. */
interface Surroundings {
  readonly messages: number;
  readonly bytes: number;
}

/** Half a cube shares one of its six faces, which is a quarter of its surface. */
const HALF_CUBE: Surroundings = { messages: 6, bytes: 4 };
/** A periodic strip has its two neighbours already. */
const STRIP: Surroundings = { messages: 1, bytes: 1 };

/** A model: the work of a step stays the same, and nothing overlaps with messages. */
function efficiency(cost: StepCost, around: Surroundings, network: string, ranks: number): number {
  const { latency, bandwidth } = NETWORKS[network];
  // Unless the ranks are a power of two, some hand over their values first, and get them back.
  const rounds = Math.floor(Math.log2(ranks)) + (Number.isInteger(Math.log2(ranks)) ? 0 : 2);
  const messages = cost.reductions * rounds + cost.haloMessages * around.messages;
  const waiting = messages * latency + (cost.haloBytes * around.bytes) / bandwidth;
  return cost.seconds / (cost.seconds + waiting);
}

async function stepCost(job: Job): Promise<StepCost> {
  const { laps, stats, traffic } = await onThreads(2, job);
  // On two ranks a reduction is one message, nearly always of one number.
  return {
    seconds: total(laps[0]) / stats.steps,
    reductions: traffic.reductions / stats.steps,
    haloMessages: (traffic.messages - traffic.reductions) / stats.steps,
    haloBytes: (traffic.bytes - 8 * traffic.reductions) / stats.steps,
  };
}

/** Prints the measured traffic of a step, and the weak scaling that it implies. */
export async function printScaling(size: number): Promise<void> {
  const jobs: Record<string, Job> = {
    'flow, multirate': { kind: 'multirate', size, end: 0.15 },
    'flow, subcycled': { kind: 'subcycled', size, end: 0.15 },
    'flow, ImEx': { kind: 'singleRate', size, end: 0.15 },
    'Brusselator, PIROCK': { kind: 'pirock', size: 200, end: 1 },
  };
  const measured: Record<string, object> = {};
  const modelled: Record<string, object> = {};
  for (const [name, job] of Object.entries(jobs)) {
    const cost = await stepCost(job);
    const around = job.kind === 'pirock' ? STRIP : HALF_CUBE;
    measured[name] = Object.fromEntries(Object.entries(cost).map(([key, x]) => [key, rounded(x)]));
    const columns = Object.keys(NETWORKS).flatMap((network) =>
      RANKS.map((ranks) => [
        `${network} ${ranks}`,
        rounded(efficiency(cost, around, network, ranks)),
      ]),
    );
    modelled[name] = Object.fromEntries(columns);
  }
  console.log('\nMeasured, for one step of one of two ranks');
  console.table(measured);
  console.log('A model of weak-scaling efficiency, by network and ranks', NETWORKS);
  console.table(modelled);
  console.log('Reynolds et al. (2021) measured 90% from 80 to 138,240 cores.');
}
