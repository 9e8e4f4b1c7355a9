import type { NonlinearSolver, StepFailure, StepperContext } from '@gnomon-ode/core';
import type { History } from './history.js';

/** The weight of the run with `run` steps to a point, when runs 1 to `runs` are extrapolated. */
function richardsonWeight(run: number, runs: number): number {
  let weight = 1;
  for (let other = 1; other <= runs; other++) if (other !== run) weight *= run / (run - other);
  return weight;
}

/**
 * A first step that leaves a history for a formula of order q behind it. Implicit Euler crosses the
 * step q times, with 1 to q steps between q even points, and the runs are extrapolated to order q.
 * That needs no y', so it serves a singular mass matrix too.
 */
export class ExtrapolatedStart<V> {
  constructor(
    private readonly context: StepperContext<V>,
    private readonly solver: NonlinearSolver<V>,
    private readonly history: History<V>,
    private readonly base: V,
  ) {}

  /** Returns the norm of the result's distance from the last run, which bounds its error. */
  attempt(t: number, h: number, y: V, z: V, order: number, slack: number): number | StepFailure {
    const { history, base } = this;
    const { space, weights } = this.context;
    const { states } = history;
    history.known = history.degree = order;
    history.gaps.fill(h / order);
    for (let j = 0; j <= order; j++) space.copy(states[j], y);
    for (let run = 1; run <= order; run++) {
      const weight = richardsonWeight(run, order);
      const steps = run * order;
      space.copy(z, y);
      for (let i = 1; i <= steps; i++) {
        space.copy(base, z);
        const failure = this.solver.solve(t + (i / steps) * h, h / steps, base, z, slack);
        if (failure !== undefined) return failure;
        if (i % run !== 0) continue;
        const point = states[order - i / run];
        space.linearSum(base, 1, z, -1, y);
        space.linearSum(point, 1, point, weight, base);
      }
    }
    space.linearSum(base, 1, z, -1, states[0]);
    const atEnd = space.norm(base, weights);
    // The runs agree in stiff components however long the step, so its bend is measured too.
    space.linearSum(base, 0.5, y, 0.5, states[0]);
    space.linearSum(base, 1, base, -1, states[order >> 1]);
    return Math.max(atEnd, space.norm(base, weights));
  }
}
