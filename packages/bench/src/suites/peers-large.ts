import { Driver } from '../peers/driver.js';
import { runFresh } from '../peers/fresh-process.js';
import { lorenz96 } from '../peers/problems/non-stiff.js';
import { rounded } from '../timing.js';
import { measureLargeStep } from '../vectors/large-step.js';

const LENGTH: number = 1_000_000;
const END: number = 0.1;
const SAME_METHODS: Readonly<Record<string, string>> = {
  'dormand-prince5': 'ARKODE_DORMAND_PRINCE_7_4_5',
  verner8: 'ARKODE_VERNER_13_7_8',
};

interface Peak {
  peakBytes: number;
}

const megabytes = ({ peakBytes }: Peak): number => rounded(peakBytes / 1e6);

/** At a million unknowns: each process's peak memory, and our share of the memory's bandwidth. */
export default async function peersLarge(): Promise<object> {
  const nodeMB = megabytes(runFresh<Peak>('peak-memory'));
  const memory: Record<string, object> = {};
  for (const [method, table] of Object.entries(SAME_METHODS)) {
    const gnomonMB = megabytes(runFresh<Peak>('peak-memory', `${LENGTH}`, `${END}`, method));
    const sundialsMB = await Driver.with(async (driver) => {
      await driver.load('lorenz-96', { ...lorenz96(LENGTH), tspan: [0, END] });
      await driver.ask(`solve erk ${table} - 1e-6 1e-6 0`);
      return megabytes(await driver.ask<Peak>('memory'));
    });
    memory[method] = {
      gnomonMB,
      nodeMB,
      ...(sundialsMB && { sundialsMB, spareMB: rounded(sundialsMB + nodeMB - gnomonMB) }),
    };
  }
  console.log('\nPeak memory on Lorenz-96');
  console.table(memory);
  const largeStep = measureLargeStep(LENGTH);
  console.log("\nThe integrator's share of a Dormand-Prince step");
  console.table([largeStep]);
  return { memory, largeStep };
}
