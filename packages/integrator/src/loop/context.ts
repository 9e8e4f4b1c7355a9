import {
  InputError,
  leafTerms,
  sumTerms,
  type Controller,
  type Derivative,
  type InnerIntegrator,
  type InnerSettings,
  type LinearSolver,
  type MassMatrix,
  type Method,
  type MethodChoice,
  type NonlinearOptions,
  type NonlinearSolver,
  type PreconditionerFactory,
  type Problem,
  type Progress,
  type SolverContext,
  type SolverOptions,
  type StepCounts,
  type Stepper,
  type StepperContext,
  type Term,
  type Tolerance,
  type VectorSpace,
  type WorkCounts,
} from '@gnomon-ode/core';
import { checkLength, checkSolverOptions, DEFAULT_ATOL, DEFAULT_RTOL } from '../input/options.js';
import { MAX_NESTING } from '../input/problem.js';
import { resolveMethod, type Toolkit } from '../toolkit.js';
import { InnerLoop } from './inner-loop.js';
import { TimeLoop, type LoopParts } from './time-loop.js';

const LINEAR_METHODS = ['linearize', 'factor', 'solve'] as const;
const CONTROLLER_METHODS = ['propose', 'accept', 'reset'] as const;

/** What all the loops of one run have in common. */
export interface Shared<V> {
  readonly toolkit: Toolkit;
  readonly space: VectorSpace<V>;
  readonly mass: MassMatrix<V> | undefined;
  readonly work: WorkCounts;
  readonly innerCounts: Record<string, StepCounts>;
  readonly warn: (code: string, message: string) => void;
}

/** What sets one loop apart. */
export interface LoopPlan<V> {
  readonly terms: readonly Term<V>[];
  readonly options: SolverOptions;
  readonly counts: StepCounts;
  readonly problem?: Problem<V> | undefined;
  readonly outer?: LoopContext<V>;
  readonly estimateError?: boolean | undefined;
}

/** An inner integrator's own options, with the outer one's solvers where it names none. */
function inheritSolvers(own: SolverOptions, outer: SolverOptions): SolverOptions {
  const linear = own.linearSolver === undefined ? outer : own;
  const nonlinear = own.nonlinearSolver === undefined ? outer : own;
  return {
    ...own,
    linearSolver: linear.linearSolver,
    preconditioner: own.preconditioner ?? linear.preconditioner,
    krylov: own.krylov ?? linear.krylov,
    nonlinearSolver: nonlinear.nonlinearSolver,
    nonlinear: own.nonlinear ?? nonlinear.nonlinear,
    predictor: own.predictor ?? outer.predictor,
  };
}

/** A part given by its name or its factory. */
function pick<F>(choice: string | F, lookUp: (name: string) => F): F {
  return typeof choice === 'string' ? lookUp(choice) : choice;
}

/** What a factory returned, which must have these methods. */
function checked<P>(part: P, field: string, methods: readonly (keyof P & string)[]): P {
  for (const method of methods) {
    if (typeof part?.[method] === 'function') continue;
    throw new InputError(field, `its factory must return an object with ${method}().`);
  }
  return part;
}

function checkedPreconditioner(create: PreconditionerFactory): PreconditionerFactory {
  return (context) => checked(create(context), 'preconditioner', LINEAR_METHODS);
}

function readAtol<V>(space: VectorSpace<V>, atol: number | ArrayLike<number>): number | V {
  if (typeof atol === 'number') return atol;
  checkLength(atol, space.length, 'atol');
  const vector = space.create();
  space.write(vector, atol);
  return vector;
}

function withMass<V>(space: VectorSpace<V>, mass: MassMatrix<V>, f: Derivative<V>): Derivative<V> {
  let solvedBefore = false;
  return (t, y, out) => {
    f(t, y, out);
    const failure = mass.solve(t, out);
    if (failure === undefined) solvedBefore = true;
    else if (solvedBefore || failure !== 'singular-matrix') space.fill(out, NaN);
    else {
      const reason = `it is singular at t = ${t}, and this method needs its inverse. For a DAE, use radau-iia5 or rodas5p.`;
      throw new InputError('mass', reason);
    }
  };
}

/** Builds the collaborators that a stepper asks for. Its methods may be taken from it unbound. */
export class LoopContext<V> implements StepperContext<V> {
  readonly space: VectorSpace<V>;
  readonly mass: MassMatrix<V> | undefined;
  readonly work: WorkCounts;
  readonly warn: Shared<V>['warn'];
  readonly terms: readonly Term<V>[];
  readonly options: SolverOptions;
  readonly problem: Problem<V> | undefined;
  readonly weights: V;
  readonly tolerance: Tolerance<V>;
  readonly adaptive: boolean;
  readonly estimateError: boolean;
  readonly progress: Progress = { steps: 0, attempts: 0, limit: 0, retryAfter: undefined };
  readonly controller: Controller;
  readonly rhs: Derivative<V>;
  private readonly depth: number;

  /** @param twin A context of the same loop, whose state this one shares. */
  constructor(
    private readonly shared: Shared<V>,
    private readonly plan: LoopPlan<V>,
    twin?: LoopContext<V>,
  ) {
    const { space, toolkit } = shared;
    const { options, outer } = plan;
    this.space = space;
    this.mass = shared.mass;
    this.work = shared.work;
    this.warn = shared.warn;
    this.terms = plan.terms;
    this.options = options;
    this.problem = plan.problem;
    this.adaptive = options.fixedStep === undefined;
    this.estimateError = plan.estimateError ?? this.adaptive;
    this.depth = ((twin ?? outer)?.depth ?? 0) + 1;
    if (this.depth > MAX_NESTING) {
      throw new InputError('method', `integrators nest more than ${MAX_NESTING} deep.`);
    }
    this.weights = twin?.weights ?? space.create();
    this.tolerance = twin?.tolerance ?? {
      rtol: options.rtol ?? outer?.tolerance.rtol ?? DEFAULT_RTOL,
      atol:
        options.atol === undefined
          ? (outer?.tolerance.atol ?? DEFAULT_ATOL)
          : readAtol(space, options.atol),
    };
    this.controller =
      twin?.controller ??
      checked(
        pick(options.controller ?? 'i', toolkit.controller)(),
        'controller',
        CONTROLLER_METHODS,
      );
    this.rhs = twin?.rhs ?? this.derivative(plan.terms);
    if (twin) this.progress = twin.progress;
    else this.checkNames();
  }

  readonly derivative = (terms: readonly Term<V>[]): Derivative<V> => {
    const f = sumTerms(this.space, terms);
    return this.mass && terms.length > 0 ? withMass(this.space, this.mass, f) : f;
  };

  readonly createLinearSolver = (
    terms: readonly Term<V>[],
    complex: boolean = false,
  ): LinearSolver<V> => {
    const { toolkit } = this.shared;
    const { linearSolver = 'auto', preconditioner } = this.options;
    const solver = pick(
      linearSolver,
      toolkit.linearSolver,
    )<V>(
      Object.assign(this.solverContext(terms), {
        complex,
        preconditioner:
          preconditioner === undefined
            ? undefined
            : checkedPreconditioner(pick(preconditioner, toolkit.preconditioner)),
      }),
    );
    checked(solver, 'linearSolver', LINEAR_METHODS);
    if (complex && !(solver.factorComplex && solver.solveComplex)) {
      const reason = 'this method solves complex systems, and the solver has no factorComplex.';
      throw new InputError('linearSolver', `${reason} Try rodas5p or bdf.`);
    }
    return solver;
  };

  readonly createNonlinearSolver = (
    terms: readonly Term<V>[],
    defaults?: NonlinearOptions,
  ): NonlinearSolver<V> => {
    const { options } = this;
    const { nonlinearSolver = 'newton', nonlinear } = options;
    const solver = pick(
      nonlinearSolver,
      this.shared.toolkit.nonlinearSolver,
    )<V>(
      Object.assign(this.solverContext(terms), {
        options: defaults ? { ...options, nonlinear: { ...defaults, ...nonlinear } } : options,
        createLinearSolver: () => this.createLinearSolver(terms),
      }),
    );
    return checked(solver, 'nonlinearSolver', ['solve']);
  };

  readonly resolveMethod = (choice: MethodChoice | undefined, terms: readonly Term<V>[]): Method =>
    resolveMethod(
      this.shared.toolkit,
      choice,
      terms,
      this.adaptive,
      this.plan.outer && this.tolerance.rtol,
    );

  readonly createStepper = (
    choice: MethodChoice,
    changes?: { estimateError?: boolean },
  ): Stepper<V> => {
    const plan = { ...this.plan, estimateError: changes?.estimateError ?? this.estimateError };
    return new LoopContext(this.shared, plan, this).build(this.resolveMethod(choice, this.terms));
  };

  readonly createInner = (
    terms: readonly Term<V>[],
    given: SolverOptions | undefined,
    { name, estimateError, wholeProblem }: InnerSettings,
  ): InnerIntegrator<V> => {
    if (given !== undefined) checkSolverOptions(given, name);
    const options = inheritSolvers(given ?? {}, this.options);
    const counts = (this.shared.innerCounts[name] ??= { steps: 0, rejectedSteps: 0 });
    const problem = wholeProblem ? this.problem : undefined;
    const plan = {
      terms,
      options,
      counts,
      problem,
      outer: this,
      estimateError: estimateError || undefined,
    };
    return new InnerLoop(new LoopContext(this.shared, plan).createLoop().loop);
  };

  /** The loop around the stepper that the options name. */
  createLoop(conditions?: Pick<LoopParts<V>, 'constraints' | 'relaxation'>): {
    loop: TimeLoop<V>;
    method: Method;
  } {
    const method = this.resolveMethod(this.options.method, this.terms);
    const stepper = this.build(method);
    if (this.adaptive && stepper.errorOrder === undefined) {
      const reason = `${method.name} has no error estimate. Set fixedStep, or wrap it in stepDoubling.`;
      throw new InputError('method', reason);
    }
    if (this.controller.multirate && !stepper.multirate) {
      throw new InputError('controller', `it needs a multirate method, and ${method.name} is not.`);
    }
    for (const field of ['boundaryRows', 'multipliers'] as const) {
      if (this.problem?.[field] === undefined || stepper.constrained) continue;
      const advice = 'Use a semi-IMEX method, such as semi-imex2l.';
      throw new InputError(field, `${method.name} cannot enforce it. ${advice}`);
    }
    const loop = new TimeLoop({
      context: this,
      stepper,
      progress: this.progress,
      counts: this.plan.counts,
      constraints: conditions?.constraints,
      relaxation: conditions?.relaxation,
    });
    return { loop, method };
  }

  private build(method: Method): Stepper<V> {
    return checked(method.create(this), 'method', ['attempt']);
  }

  /** A misspelt name is refused even if this method would never have looked it up. */
  private checkNames(): void {
    const { toolkit } = this.shared;
    const { linearSolver, nonlinearSolver, preconditioner } = this.options;
    if (typeof linearSolver === 'string') toolkit.linearSolver(linearSolver);
    if (typeof nonlinearSolver === 'string') toolkit.nonlinearSolver(nonlinearSolver);
    if (typeof preconditioner === 'string') toolkit.preconditioner(preconditioner);
  }

  private solverContext(terms: readonly Term<V>[]): SolverContext<V> {
    const { space, mass, weights, tolerance, adaptive, progress, options, work, warn } = this;
    const f = sumTerms(space, terms);
    return {
      space,
      mass,
      weights,
      tolerance,
      adaptive,
      progress,
      options,
      work,
      warn,
      f,
      terms: leafTerms(terms),
    };
  }
}
