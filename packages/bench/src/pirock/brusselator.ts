import { solve, type Options, type Problem } from 'gnomon-ode';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';
import { stiffSolution } from '../../../../examples/brusselator-2d/stiff-solution.js';
import { costBetween, rounded } from '../timing.js';
import { calls, liveMegabytes, rmsDifference, timed, tolerance } from './measure.js';

const LONG_RUN: number = 5;
const REPEATS: number = 4;
const SHORT_SPAN: number = 0.02;

interface Row {
  readonly name: string;
  readonly steps: number;
  readonly diffusion: number;
  readonly error: number;
  readonly seconds: number;
  readonly megabytes: number;
}

/** What the integrator holds after a short span. Plain vectors, as WebAssembly memory is pooled. */
function memory(problem: Problem, options: Options): number {
  const before = liveMegabytes();
  let during = before;
  const onStep = (t: number): void => {
    if (t === SHORT_SPAN) during = liveMegabytes();
  };
  solve(
    { ...problem, tspan: [0, SHORT_SPAN] },
    { ...options, vectors: 'plain', saveAt: [], onStep },
  );
  return during - before;
}

/** PIROCK beside ImEx with GMRES on the stiff Brusselator. */
export function brusselator(size: number): object {
  const problem = brusselator2d({ size });
  const reference = stiffSolution(size);
  const measure = (name: string, options: Options): Row => {
    console.log(`running ${name}`);
    const megabytes = rounded(memory(problem, options));
    const run = timed(problem, options);
    // A long run varies little.
    const again = Array.from(
      { length: run.seconds < LONG_RUN ? REPEATS : 0 },
      () => timed(problem, options).seconds,
    );
    return {
      name,
      steps: run.stats.steps,
      diffusion: calls(run, 'diffusion'),
      error: rounded(rmsDifference(run.final, reference)),
      seconds: rounded(Math.min(run.seconds, ...again)),
      megabytes,
    };
  };
  const pirock = [1e-3, 5e-4, 2e-4, 1e-4].map((value) =>
    measure(`pirock ${value.toExponential()}`, { ...tolerance(value), method: 'pirock' }),
  );
  const imex = ['ilu0', 'block'].map((preconditioner) =>
    measure(`ark437l2sa 1e-3, gmres, ${preconditioner} preconditioner`, {
      ...tolerance(1e-3),
      method: 'ark437l2sa',
      linearSolver: 'gmres',
      preconditioner,
    }),
  );
  console.table([...pirock, ...imex]);

  const speedups = imex.map(({ error, seconds }) => {
    const tight = pirock.findIndex((row) => row.error <= error);
    return (
      seconds / (tight < 0 ? NaN : costBetween(pirock[tight - 1], pirock[tight], error, 'seconds'))
    );
  });
  const figures = {
    speedupAtEqualError: rounded(Math.min(...speedups)),
    memoryRatio: rounded(Math.min(...imex.map((row) => row.megabytes)) / pirock[0].megabytes),
  };
  console.log(figures);
  return figures;
}
