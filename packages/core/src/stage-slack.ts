import type { RunContext } from './solvers.js';

/** Beyond this norm of the state in its own weights, the iteration aims lower than usual. */
const COARSE_SIZE: number = 1e4;
const LEAST_SLACK: number = 1e-3;

/**
 * The `slack` of the stage solves of a step from `y`. The errors that iterations leave add up over
 * the steps, whose number grows with the accuracy.
 */
export function stageSlack<V>({ space, weights, adaptive, options }: RunContext<V>, y: V): number {
  if (!adaptive || options.nonlinear?.tolerance !== undefined) return 1;
  const size = Math.max(space.norm(y, weights), COARSE_SIZE);
  return Math.max(Math.cbrt(COARSE_SIZE / size), LEAST_SLACK);
}
