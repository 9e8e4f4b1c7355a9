import { createIntegrator, solve, type Options, type Problem } from 'gnomon-ode';
import { plainSpace } from 'gnomon-ode/nvector';
import { settledUsage } from '../memory.js';
import { rounded, sideBySide } from '../timing.js';
import { measureLargeStep } from '../vectors/large-step.js';
import { measureRepeatedSolves } from '../vectors/repeated-solves.js';

const STEPS: number = 20_000;
const STEP: number = 0.005;

const lorenz: Problem = {
  y0: [1, 1, 1],
  tspan: [0, STEPS * STEP],
  rhs: (_t, y, ydot) => {
    ydot[0] = 10 * (y[1] - y[0]);
    ydot[1] = y[0] * (28 - y[2]) - y[1];
    ydot[2] = y[0] * y[1] - (8 / 3) * y[2];
  },
};

/** Whole adaptive steps, error test and controller included. `maxStep` makes their number equal. */
function smallSystemSpeedup(): number {
  const options: Options = { method: 'dormand-prince5', maxStep: STEP, rtol: 1e-3, saveAt: 'end' };
  // A vector space given as a factory is always called, so this is the generic path.
  const generic: Options = { ...options, vectors: plainSpace };
  const times = sideBySide(
    {
      specialised: () => solve(lorenz, options),
      generic: () => solve(lorenz, generic),
    },
    { rounds: 60, batchMs: 5 },
  );
  const each = (ms: number): number => rounded((ms * 1e6) / STEPS);
  const speedup = rounded(times.generic / times.specialised);
  console.log(
    `Lorenz, one Dormand-Prince step: specialised ${each(times.specialised)} ns, generic ${each(times.generic)} ns: ${speedup} times faster`,
  );
  return speedup;
}

function heapGrowthOverSteps(): number {
  const integrator = createIntegrator(
    { ...lorenz, tspan: [0, 1e9] },
    { method: 'dormand-prince5' },
  );
  const take = (steps: number): void => {
    for (let i = 0; i < steps; i++) integrator.step();
  };
  take(100_000);
  const before = settledUsage().heapUsed;
  take(1_000_000);
  const growth = settledUsage().heapUsed - before;
  console.log(`Heap growth over a million steps: ${rounded(growth / 1024)} KiB`);
  return growth;
}

export default function core(): object {
  const specialisedSpeedup = smallSystemSpeedup();
  const heapGrowthBytes = heapGrowthOverSteps();
  const repeatedSolves = measureRepeatedSolves();
  console.log('\nSIMD solves in a row');
  console.table([repeatedSolves]);
  const largeStep = measureLargeStep();
  console.log("\nThe integrator's share of a Dormand-Prince step at n = 1,000,000");
  console.table([largeStep]);
  return { specialisedSpeedup, heapGrowthBytes, repeatedSolves, largeStep };
}
