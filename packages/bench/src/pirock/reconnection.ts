import { createIntegrator } from 'gnomon-ode';
import * as baselines from '../../../../examples/reconnection/baselines.js';
import { GYROFREQUENCY } from '../../../../examples/reconnection/plasma.js';
import { reconnection } from '../../../../examples/reconnection/problem.js';
import { rounded } from '../timing.js';
import { calls, liveMegabytes, rmsDifference, timed, tolerance } from './measure.js';

const FIRST_STEP: number = 1e-4;

/** PIROCK and the paper's two baselines on 60 × 32 cells, up to `end` seconds. */
export function againstBaselines(end: number): object {
  const { problem } = reconnection({ end });
  const step = baselines.explicitStep(problem, GYROFREQUENCY);
  const pirock = (value: number): baselines.Run => [
    problem,
    { ...tolerance(value), initialStep: FIRST_STEP },
  ];
  const runs = Object.entries({
    'explicit rk3-2n': baselines.explicitBaseline(problem, step),
    'Lie splitting': baselines.splittingBaseline(problem, baselines.transportStep(problem), 1e-3),
    'pirock 1e-2': pirock(1e-2),
    'pirock 1e-3': pirock(1e-3),
    'pirock 1e-4': pirock(1e-4),
    'pirock 1e-5': pirock(1e-5),
  });
  // The terms are compiled before anything is timed.
  timed(reconnection({ end: 0.01 }).problem, tolerance(1e-3));
  const solutions = runs.map(([name, run]) => {
    console.log(`running ${name}`);
    return timed(...run);
  });
  // Stability holds the explicit step so far below the others that its run serves as the reference.
  const reference = solutions[0].final;
  const rows = solutions.map((solution, i) => {
    return {
      name: runs[i][0],
      steps: solution.stats.steps,
      diffusion: calls(solution, 'diffusion'),
      advection: calls(solution, 'advection'),
      reaction: calls(solution, 'reaction'),
      seconds: rounded(solution.seconds),
      error: rounded(rmsDifference(solution.final, reference)),
    };
  });
  console.table(rows);
  const [explicit, splitting, , usual] = rows;
  const figures = {
    changeOfState: rounded(rmsDifference(reference, problem.y0)),
    timeAgainstExplicit: rounded(explicit.seconds / usual.seconds),
    timeAgainstSplitting: rounded(splitting.seconds / usual.seconds),
    stepsAgainstSplitting: rounded(splitting.steps / usual.steps),
  };
  console.log(figures);
  return figures;
}

/** The cost of a few steps of full length on the paper's 150 × 400 cells. */
export function paperGrid(steps: number): object {
  const before = liveMegabytes();
  const { problem } = reconnection({ ny: 150, nz: 400 });
  const model = liveMegabytes() - before;
  const integrator = createIntegrator(problem, { ...tolerance(1e-3), initialStep: 0.02 });
  const rows = Array.from({ length: steps }, () => {
    const [from, start] = [integrator.t, process.cpuUsage()];
    integrator.step();
    const { user, system } = process.cpuUsage(start);
    const { maxStages, rejectedSteps } = integrator.stats;
    return {
      h: rounded(integrator.t - from),
      maxStages,
      rejectedSteps,
      seconds: rounded((user + system) / 1e6),
    };
  });
  console.table(rows);
  const figures = {
    secondsPerStep: rows[steps - 1].seconds,
    modelMegabytes: rounded(model),
    peakMegabytes: rounded(process.resourceUsage().maxRSS / 1e3),
  };
  console.log(figures);
  return figures;
}
