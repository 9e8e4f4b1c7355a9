import { createIntegrator, type Options, type Problem } from 'gnomon-ode';
import * as baselines from '../../../../examples/reconnection/baselines.js';
import { GYROFREQUENCY } from '../../../../examples/reconnection/plasma.js';
import {
  reconnection,
  type ReconnectionSettings,
} from '../../../../examples/reconnection/problem.js';
import { rounded } from '../timing.js';
import { calls, liveMegabytes, rmsDifference, timed, tolerance } from './measure.js';

const FIRST_STEP: number = 1e-4;

/** PIROCK's tolerances, in half decades. They are tried until its error is below the splitting's. */
const TOLERANCES: readonly number[] = [1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6];

interface Row {
  name: string;
  steps: number;
  diffusion: number;
  advection: number;
  reaction: number;
  seconds: number;
  error: number;
}

function rowOf(name: string, run: ReturnType<typeof timed>, reference: Float64Array): Row {
  console.log(`${name}: ${rounded(run.seconds)} s`);
  return {
    name,
    steps: run.stats.steps,
    diffusion: calls(run, 'diffusion'),
    advection: calls(run, 'advection'),
    reaction: calls(run, 'reaction'),
    seconds: rounded(run.seconds),
    error: rounded(rmsDifference(run.final, reference)),
  };
}

/** The time at `error`, on the straight line in logarithms through the last two runs. */
function secondsAt(error: number, runs: readonly Row[]): number {
  const [fine, coarse] = [runs[runs.length - 1], runs[runs.length - 2]];
  if (fine.error > error) return NaN;
  if (!coarse) return fine.seconds;
  const share = Math.log(error / coarse.error) / Math.log(fine.error / coarse.error);
  return coarse.seconds * (fine.seconds / coarse.seconds) ** share;
}

/** PIROCK and the paper's two baselines, and PIROCK's speed at the error of Lie splitting. */
export function againstBaselines(settings: ReconnectionSettings): object {
  const { problem } = reconnection(settings);
  const pirock = (value: number): Options => ({
    ...tolerance(value),
    method: 'pirock',
    initialStep: FIRST_STEP,
  });
  const splittingOf = (posed: Problem): baselines.Run =>
    baselines.splittingBaseline(posed, baselines.transportStep(posed), 1e-3);
  // The terms and both steppers are compiled before anything is timed.
  const brief = reconnection({ ...settings, end: 0.01 }).problem;
  timed(brief, pirock(1e-3));
  timed(...splittingOf(brief));

  // Stability holds the explicit step so far below the others that its run serves as the reference.
  const step = baselines.explicitStep(problem, GYROFREQUENCY);
  const reference = timed(...baselines.explicitBaseline(problem, step));
  const explicit = rowOf('explicit rk3-2n', reference, reference.final);
  const splitting = rowOf('Lie splitting', timed(...splittingOf(problem)), reference.final);
  const runs: Row[] = [];
  for (const value of TOLERANCES) {
    const name = `pirock ${value.toExponential()}`;
    runs.push(rowOf(name, timed(problem, pirock(value)), reference.final));
    if (runs[runs.length - 1].error <= splitting.error) break;
  }
  console.table([explicit, splitting, ...runs]);
  const [usual] = runs;
  const figures = {
    changeOfState: rounded(rmsDifference(reference.final, problem.y0)),
    timeAgainstExplicit: rounded(explicit.seconds / usual.seconds),
    timeAgainstSplitting: rounded(splitting.seconds / usual.seconds),
    stepsAgainstSplitting: rounded(splitting.steps / usual.steps),
    speedAtEqualError: rounded(splitting.seconds / secondsAt(splitting.error, runs)),
  };
  console.log(figures);
  return figures;
}

/** The cost of a few steps of full length on the paper's 150 × 400 cells. */
export function paperGrid(steps: number): object {
  const before = liveMegabytes();
  const { problem } = reconnection({ ny: 150, nz: 400 });
  const model = liveMegabytes() - before;
  const integrator = createIntegrator(problem, {
    ...tolerance(1e-3),
    method: 'pirock',
    initialStep: 0.02,
  });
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
