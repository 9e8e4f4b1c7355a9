import {
  InputError,
  type LinearSolver,
  type LinearSolverFactory,
  type Problem,
  type StepFailure,
  type StepperContext,
} from '@gnomon-ode/core';
import { check, isRecord } from '@gnomon-ode/core/internal';
import type { Options } from '@gnomon-ode/gnomon';
import { ChainSystem, SIZE, type Coupling } from './chain-system.js';
import { captureContext } from '../probes.js';
import { ensure, ensureClose, ensureRestorable, runLaws } from './laws.js';

/** The systems that `checkLinearSolver` sets. */
export interface LinearSolverCheckOptions extends Coupling {
  /** Set systems with a mass matrix too. Default true. */
  readonly mass?: boolean;
  /** More options for every run, such as `preconditioner` or `container`. */
  readonly options?: Options;
}

/** In weights of about 1e6. */
const RESIDUAL: number = 0.01;
/** Difference quotients give J to about the root of the rounding error. */
const ACCURACY: number = 1e-5;

function ensureSuccess(call: string, failure: StepFailure | undefined): void {
  ensure(failure === undefined, `${call} returned ${failure}`);
}

/** A solver, and the matrices that it has been told about. */
class Trial {
  readonly context: StepperContext;
  readonly solver: LinearSolver;
  private J: (i: number, j: number) => number = () => 0;
  private t: number = 0;

  constructor(
    private readonly system: ChainSystem,
    private readonly problem: Problem,
    options: Options,
    complex: boolean = false,
  ) {
    this.context = captureContext(problem, options);
    this.solver = this.context.createLinearSolver(this.context.terms, complex);
  }

  /** The vectors are spoilt afterwards, as the solver may keep no reference to them. */
  linearize(t: number, seed: number): void {
    const y = this.system.state(seed);
    const fy = this.system.f(t, y);
    this.J = this.system.jacobian(t, y.slice());
    this.t = t;
    ensureSuccess('linearize', this.solver.linearize(t, y, fy, 0.1));
    ensureClose('y after linearize', y, this.system.state(seed));
    y.fill(NaN);
    fy.fill(NaN);
  }

  factorAndSolve(gamma: number): void {
    ensureSuccess('factor', this.solver.factor(gamma, this.t));
    this.solve(gamma, 5);
    this.solve(gamma, 6);
  }

  solve(gamma: number, seed: number): void {
    const x = this.system.state(seed);
    const b = this.apply(1, gamma, x);
    ensureSuccess('solve', this.solver.solve(b, RESIDUAL));
    ensureClose(`the solution for γ = ${gamma}`, b, x, ACCURACY);
  }

  solveComplex(re: number, im: number): void {
    const { solver, system } = this;
    const [u, v] = [system.state(7), system.state(8)];
    const add = (a: Float64Array, b: Float64Array): Float64Array => a.map((x, i) => x + b[i]);
    const real = add(this.apply(1, re, u), this.apply(0, -im, v));
    const imaginary = add(this.apply(1, re, v), this.apply(0, im, u));
    ensureSuccess('factorComplex', solver.factorComplex?.(re, im, this.t));
    ensureSuccess('solveComplex', solver.solveComplex?.(real, imaginary, RESIDUAL));
    ensureClose('the complex solution', [...real, ...imaginary], [...u, ...v], ACCURACY);
  }

  /** (share M − γJ) x. */
  private apply(share: number, gamma: number, x: Float64Array): Float64Array {
    const M = this.system.mass(this.t, this.problem.mass !== undefined);
    return this.system.product((i, j) => share * M(i, j) - gamma * this.J(i, j), x);
  }
}

function offersComplex(problem: Problem, options: Options): boolean {
  const context = captureContext(problem, options);
  try {
    context.createLinearSolver(context.terms, true);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** With J = `slope` I and γ = 1, some call must report that there is no solution. */
function ensureReported(problem: Problem, slope: number, options: Options): void {
  const diagonal: Problem = {
    ...problem,
    implicit: (_t, y, ydot) => ydot.set(y.map((entry) => slope * entry)),
    jacobian: (_t, _y, J) => {
      for (let i = 0; i < SIZE; i++) J.set(i, i, slope);
    },
    jacobianTimes: (_t, _y, v, out) => out.set(v.map((entry) => slope * entry)),
  };
  const context = captureContext(diagonal, options);
  const solver = context.createLinearSolver(context.terms);
  const y = new Float64Array(SIZE).fill(1);
  const failure =
    solver.linearize(0, y, y.slice(), 1) ?? solver.factor(1, 0) ?? solver.solve(y, RESIDUAL);
  ensure(failure !== undefined, 'linearize, factor and solve all returned success');
}

/**
 * Tests a linear solver against its contract: solutions of (M − γJ) x = b as γ and J change,
 * failures, work counts and checkpoints. Throws an error that names every promise that is broken.
 */
export function checkLinearSolver(
  linearSolver: string | LinearSolverFactory,
  settings: LinearSolverCheckOptions = {},
): void {
  check.fields({
    structure: check.oneOf('band', 'block'),
    symmetric: check.boolean,
    mass: check.boolean,
    options: check.expecting('an object', isRecord),
  })(settings, 'options');
  const system = new ChainSystem(settings);
  const options: Options = { rtol: 1e-6, atol: 1e-6, ...settings.options, linearSolver };
  const problems = [system.problem(), system.problem({ jacobian: true })];
  if (settings.mass ?? true) problems.push(system.problem({ jacobian: true, mass: true }));
  const goesComplex = offersComplex(problems[0], options);
  const forEach =
    (law: (trial: Trial) => void, complex: boolean = false) =>
    (): void => {
      for (const problem of problems) {
        const trial = new Trial(system, problem, options, complex);
        trial.linearize(0.2, 1);
        law(trial);
      }
    };

  runLaws('The linear solver fails to', {
    'solve (M − γJ) x = b': forEach((trial) => trial.factorAndSolve(0.3)),
    'factor one J for several γ': forEach((trial) => {
      for (const gamma of [0.01, 50, -0.01]) trial.factorAndSolve(gamma);
    }),
    'take a new J': forEach((trial) => {
      trial.factorAndSolve(0.3);
      trial.linearize(0.9, 3);
      trial.factorAndSolve(0.3);
    }),
    'solve b = 0': forEach(({ solver }) => {
      const b = new Float64Array(SIZE);
      ensureSuccess('solve', solver.factor(0.3, 0.2) ?? solver.solve(b, RESIDUAL));
      ensureClose('the solution', b, new Float64Array(SIZE));
    }),
    'solve complex systems beside real ones': forEach((trial) => {
      trial.factorAndSolve(0.3);
      if (goesComplex) trial.solveComplex(0.2, 0.15);
      trial.solve(0.3, 9);
    }, goesComplex),
    'count its work': forEach((trial) => {
      trial.factorAndSolve(0.3);
      const { factorizations, linearIterations } = trial.context.work;
      ensure(factorizations + linearIterations > 0, 'it counts no factorisation and no iteration');
    }),
    'report a singular matrix': () => ensureReported(problems[0], 1, options),
    'report a Jacobian that is not finite': () => ensureReported(problems[0], NaN, options),
    'go on from a checkpoint to the same bits': () =>
      ensureRestorable(problems[0], { method: 'esdirk436l2sa', ...options }),
  });
}
