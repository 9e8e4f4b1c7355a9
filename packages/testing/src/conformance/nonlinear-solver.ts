import type {
  NonlinearSolver,
  NonlinearSolverFactory,
  Problem,
  StepperContext,
} from '@gnomon-ode/core';
import { check, isRecord } from '@gnomon-ode/core/internal';
import type { Options } from '@gnomon-ode/gnomon';
import { ChainSystem } from './chain-system.js';
import { captureContext } from '../probes.js';
import { ensure, ensureClose, ensureRestorable, runLaws } from './laws.js';

/** The equations that `checkNonlinearSolver` sets. */
export interface NonlinearSolverCheckOptions {
  /** Set equations with a mass matrix too. Default true. */
  readonly mass?: boolean;
  /** More options for every run, such as `nonlinear` or `container`. */
  readonly options?: Options;
}

const TOLERANCE: number = 1e-6;
/** Small enough for a fixed-point iteration to contract. */
const GAMMA: number = 0.01;

/** A solver, on equations that are made to have a chosen solution. */
class Trial {
  readonly context: StepperContext;
  readonly solver: NonlinearSolver;

  constructor(
    private readonly system: ChainSystem,
    private readonly problem: Problem,
    options: Options,
  ) {
    this.context = captureContext(problem, options);
    this.solver = this.context.createNonlinearSolver(this.context.terms);
  }

  solve(t: number, gamma: number, seed: number): Float64Array {
    const { system, context } = this;
    const exact = system.state(seed);
    const slope = system.f(t, exact);
    if (this.problem.mass) context.mass?.solve(t, slope);
    const base = exact.map((entry, i) => entry - gamma * slope[i]);
    const given = base.slice();
    const z = exact.map((entry, i) => entry + 1e-3 * Math.cos(i));
    const failure = this.solver.solve(t, gamma, base, z, 1);
    ensure(failure === undefined, `solve returned ${failure} for γ = ${gamma}`);
    ensureClose(`the solution for γ = ${gamma}`, z, exact, 2 * TOLERANCE);
    ensureClose('base after the solve', base, given);
    return z;
  }
}

/** Solves z = 1 + γ f(z) from z = 1, and returns whether the solver claims success. */
function claimsSuccess(f: (z: number) => number, gamma: number, options: Options): boolean {
  const implicit: Problem['implicit'] = (_t, y, ydot) => void (ydot[0] = f(y[0]));
  const context = captureContext({ tspan: [0, 1], y0: [1], implicit }, options);
  const solver = context.createNonlinearSolver(context.terms);
  return solver.solve(0, gamma, Float64Array.of(1), Float64Array.of(1), 1) === undefined;
}

/**
 * Tests a nonlinear solver against its contract: solutions of M (z − base) = γ f(t, z), failures,
 * work counts and checkpoints. Throws an error that names every promise that is broken.
 */
export function checkNonlinearSolver(
  nonlinearSolver: string | NonlinearSolverFactory,
  settings: NonlinearSolverCheckOptions = {},
): void {
  const checks = { mass: check.boolean, options: check.expecting('an object', isRecord) };
  check.fields(checks)(settings, 'options');
  const system = new ChainSystem({});
  const options = { rtol: TOLERANCE, atol: TOLERANCE, ...settings.options, nonlinearSolver };
  const problems = [system.problem()];
  if (settings.mass ?? true) problems.push(system.problem({ mass: true }));
  const trials = (): Trial[] => problems.map((problem) => new Trial(system, problem, options));

  runLaws('The nonlinear solver fails to', {
    'solve the stage equation'() {
      for (const trial of trials()) {
        [GAMMA, GAMMA, GAMMA / 3, -GAMMA].forEach((gamma, i) => trial.solve(0.2 * i, gamma, i));
      }
    },
    'report an equation with no solution': () =>
      ensure(!claimsSuccess((z) => z * z, 1, options), 'it claims to solve z = 1 + z²'),
    'report a term that is not finite': () =>
      ensure(!claimsSuccess(() => NaN, GAMMA, options), 'it claims to solve z = 1 + γ NaN'),
    'recover after a failure'() {
      for (const trial of trials()) {
        const spoilt = system.state(0).fill(NaN);
        trial.solver.solve(0, GAMMA, system.state(0), spoilt, 1);
        trial.solve(0, GAMMA, 1);
      }
    },
    'damp with no effect on later solves'() {
      const [plain, damped] = [trials()[0], trials()[0]];
      for (const trial of [plain, damped]) trial.solve(0, GAMMA, 1);
      damped.solver.damp?.(system.state(4));
      ensureClose('the next solution', damped.solve(0.1, GAMMA, 2), plain.solve(0.1, GAMMA, 2));
    },
    'count its iterations'() {
      const [trial] = trials();
      trial.solve(0, GAMMA, 1);
      ensure(trial.context.work.nonlinearIterations > 0, 'nonlinearIterations is still 0');
    },
    'go on from a checkpoint to the same bits': () =>
      ensureRestorable(problems[0], { method: 'esdirk436l2sa', ...options }),
  });
}
