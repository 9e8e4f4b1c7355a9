import type { NonlinearSolver, NonlinearSolverContext, StepFailure } from '@gnomon-ode/core';
import { Anderson } from './anderson.js';
import { isRoundOff, iterationLimits, type IterationLimits } from './iteration-limits.js';

const MAX_ITERATIONS: number = 10;
const DEFAULT_DEPTH: number = 3;
/** Acceleration can recover from residuals that grow for a while, but not from this much. */
const MAX_GROWTH: number = 1e6;

class FixedPointSolver<V> implements NonlinearSolver<V> {
  private readonly limits: IterationLimits;
  private readonly anderson: Anderson<V> | undefined;
  private readonly g: V;
  private readonly operands: V[];
  private readonly row: Float64Array = Float64Array.of(0, 1, 0);
  private readonly residualRow: Float64Array = Float64Array.of(0, 1, -1);

  constructor(private readonly context: NonlinearSolverContext<V>) {
    const { space, options } = context;
    const depth = options.nonlinear?.andersonDepth ?? DEFAULT_DEPTH;
    this.limits = iterationLimits(context, MAX_ITERATIONS);
    this.anderson = depth > 0 ? new Anderson(space, depth) : undefined;
    this.g = space.create();
    this.operands = [this.g, this.g, this.g];
  }

  solve(t: number, gamma: number, base: V, z: V, slack: number): StepFailure | undefined {
    const { g, operands, row, residualRow, limits, anderson } = this;
    const { space, f, mass, weights, work } = this.context;
    operands[1] = base;
    operands[2] = z;
    row[0] = residualRow[0] = gamma;
    anderson?.reset();
    let first = 0;
    let residual = 0;
    for (let m = 0; m < limits.maxIterations; m++) {
      work.nonlinearIterations++;
      f(t, z, g);
      const failure = mass?.solve(t, g);
      if (failure !== undefined) return failure;
      residual = space.combineWithNorm(g, 3, row, residualRow, operands, weights);
      if (!(residual < Infinity)) return 'non-finite';
      if (m === 0) first = residual;
      if (residual > MAX_GROWTH * first) break;

      const converged = residual <= slack * limits.aim || isRoundOff(this.context, residual, z);
      // Where g does not contract, a last plain step would magnify the error that is left.
      if (converged && m === 0 && anderson) return undefined;
      if (anderson) anderson.advance(z, g, weights);
      else space.copy(z, g);
      if (converged) return undefined;
    }
    return residual <= slack * limits.acceptable ? undefined : 'nonlinear-solver';
  }
}

/** Fixed-point iteration with Anderson acceleration. It needs no Jacobian and no linear solver. */
export function fixedPointSolver<V>(context: NonlinearSolverContext<V>): NonlinearSolver<V> {
  return new FixedPointSolver(context);
}
