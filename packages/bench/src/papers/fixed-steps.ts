import { solve, type Options, type Problem } from 'gnomon-ode';

/** The final state after this many equal steps. */
export function afterSteps(problem: Problem, steps: number, options: Options): Float64Array {
  const fixedStep = Math.abs(problem.tspan[1] - problem.tspan[0]) / steps;
  return solve(problem, { ...options, fixedStep, saveAt: 'end' }).final;
}

/** The largest difference, over the largest entry of the reference. */
export function relativeError(y: ArrayLike<number>, reference: ArrayLike<number>): number {
  let [error, size] = [0, 0];
  for (let i = 0; i < reference.length; i++) {
    error = Math.max(error, Math.abs(y[i] - reference[i]));
    size = Math.max(size, Math.abs(reference[i]));
  }
  return error / size;
}
