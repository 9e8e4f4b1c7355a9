import { solve, type Options, type Problem } from 'gnomon-ode';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';
import { rounded } from '../timing.js';
import { calls, liveMegabytes, rmsDifference, timed, tolerance } from './measure.js';

const LONG_RUN: number = 3;

interface Row {
  readonly name: string;
  readonly steps: number;
  readonly diffusion: number;
  readonly error: number;
  readonly seconds: number;
  readonly megabytes: number;
}

/** What the integrator holds at the end. Plain vectors, as WebAssembly memory is pooled. */
function memory(problem: Problem, options: Options): number {
  const before = liveMegabytes();
  let during = before;
  const onStep = (t: number): void => {
    if (t === problem.tspan[1]) during = liveMegabytes();
  };
  solve(problem, { ...options, vectors: 'plain', saveAt: [], onStep });
  return during - before;
}

/** PIROCK beside ImEx with GMRES on the stiff Brusselator. */
export function brusselator(size: number): object {
  const problem = brusselator2d({ size, patterns: false });
  const solvers = { linearSolver: 'gmres', preconditioner: 'block' };
  const reference = timed(problem, { ...tolerance(1e-7), method: 'bdf', ...solvers }).final;
  const measure = (name: string, options: Options): Row => {
    const megabytes = rounded(memory(problem, options));
    const run = timed(problem, options);
    // A long run varies little.
    const again = run.seconds < LONG_RUN ? timed(problem, options) : run;
    return {
      name,
      steps: run.stats.steps,
      diffusion: calls(run, 'diffusion'),
      error: rounded(rmsDifference(run.final, reference)),
      seconds: rounded(Math.min(run.seconds, again.seconds)),
      megabytes,
    };
  };
  const pirock = [1e-3, 5e-4, 2e-4, 1e-4].map((value) =>
    measure(`pirock ${value.toExponential()}`, tolerance(value)),
  );
  const imex = [undefined, 'block'].map((preconditioner) =>
    measure(`ark437l2sa 1e-3, gmres, ${preconditioner ?? 'no'} preconditioner`, {
      ...tolerance(1e-3),
      method: 'ark437l2sa',
      linearSolver: 'gmres',
      preconditioner,
    }),
  );
  console.table([...pirock, ...imex]);

  // Each ImEx run is set against the loosest PIROCK run that is at least as accurate.
  const speedups = imex.map(({ error, seconds }) => {
    const match = pirock.find((row) => row.error <= error);
    return seconds / (match?.seconds ?? NaN);
  });
  const figures = {
    speedupAtEqualError: rounded(Math.min(...speedups)),
    memoryRatio: rounded(Math.min(...imex.map((row) => row.megabytes)) / pirock[0].megabytes),
  };
  console.log(figures);
  return figures;
}
