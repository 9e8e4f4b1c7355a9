import type { Persistent } from './archive.js';
import type { Controller, ControllerFactory } from './controller.js';
import type { StepFailure } from './errors.js';
import type { MethodChoice, NonlinearOptions, SolverOptions } from './options.js';
import type { Problem } from './problem.js';
import type { LinearSolver, NonlinearSolver, RunContext } from './solvers.js';
import type { Derivative, Term } from './term.js';
import type { Tolerance } from './vector-space.js';

/** The solution inside the last accepted step. Using it must not change any later step. */
export interface Interpolant<V> {
  /** Its degree as a polynomial in time (on each piece, if it has breakpoints). */
  readonly degree: number;
  /**
   * Called at most once a step, after `accept` and before `evaluate`, and only if the step is
   * looked into. `y` and `yNew` stay unchanged until the next attempt.
   */
  prepare(t: number, h: number, y: V, yNew: V): void;
  /** Writes the state at t + θh, for θ in [0, 1]. */
  evaluate(theta: number, out: V): void;
  /** For a piecewise interpolant, the increasing θ in (0, 1) where pieces meet, once prepared. */
  breakpoints?(): ArrayLike<number>;
}

/**
 * Attempts single steps. It knows nothing of output times, events or files. `persist` covers all
 * that later attempts, and the interpolant of the last step, will read.
 */
export interface Stepper<V = Float64Array> extends Persistent<V> {
  readonly order: number;
  /** The error estimate is O(h^(errorOrder + 1)). Without one, only fixed steps are possible. */
  readonly errorOrder?: number | undefined;
  /**
   * Writes the state at t + h into `yNew`, and leaves `y` alone; h may be negative. Returns the
   * norm of the error estimate in the context's weights (0 if none is wanted), or why it failed.
   * An attempt that follows no `accept` or `restart` starts from the same t and y as the last.
   */
  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure;
  /** The last attempt stands: the next one starts from its result, unless `restart` comes first. */
  accept?(t: number, h: number, y: V, yNew: V): void;
  /**
   * The state or the right side has jumped: forget slopes and history. If `nearby`, the new
   * problem is close to the old, and Jacobians and radius estimates may be kept. A new stepper
   * needs no restart.
   */
  restart?(nearby: boolean): void;
  /**
   * The result of the last accepted step has been moved slightly, to `y`, by a projection. Called
   * before the next attempt. A stepper without it gets a `nearby` restart.
   */
  amend?(y: V): void;
  /** True if it calls the option `afterStage`. Any other stepper refuses that option. */
  readonly stageHook?: boolean;
  /** Read after every step. Without one, the loop builds a Hermite interpolant from `rhs`. */
  readonly interpolant?: Interpolant<V> | undefined;
  /**
   * The ratio of the next step to `h`, safety factor and limits included; `undefined` leaves it to
   * the controller. Called after each adaptive error test: after `accept`, if the step passed.
   */
  proposeRatio?(h: number, error: number, accepted: boolean): number | undefined;
  /** The controller that the loop asks, in place of `i`, if the options name none. */
  readonly defaultController?: Controller | undefined;
  /** The largest magnitude of a stable step from (t, y). Asked before each adaptive attempt. */
  stableStep?(t: number, y: V): number;
  /** The magnitude of the first adaptive step, in place of the loop's own estimate. */
  firstStep?(t: number, y: V, tEnd: number): number;
  /**
   * After an accepted step: |h| times the dominant eigenvalue, over the method's real stability
   * limit. It is about 1 when stability, not accuracy, limits the step.
   */
  stiffness?(): number;
  /**
   * The state `y` at t comes from outside the stepper: it is the problem's `y0`, the `y` of a
   * reset, or what an event left. A DAE stepper may overwrite it with one that satisfies the
   * algebraic equations. The last step stays readable.
   */
  adoptState?(t: number, y: V, tEnd: number, origin: 'y0' | 'y' | 'event'): void;
  /** What it knows about why the run cannot go on from (t, y), in full sentences. */
  explainFailure?(t: number, y: V): string | undefined;
  /** True if steps build on earlier ones, so that a restart costs order. */
  readonly multistep?: boolean;
  /** True if it enforces the problem's `boundaryRows` and `multipliers`. */
  readonly constrained?: boolean;
  /** True if a step is many fixed steps, whose grid the loop's default limits must not cut. */
  readonly spansFixedSteps?: boolean;
  /** True if it drives the `multirate` half of a controller. */
  readonly multirate?: boolean;
}

/** A whole time loop that a stepper runs inside its own step, on the same vector space. */
export interface InnerIntegrator<V> extends Persistent<V> {
  readonly stepper: Stepper<V>;
  /** Its own; `rtol` may be changed before a `start`. */
  readonly tolerance: Tolerance<V>;
  /** The time reached. */
  readonly t: number;
  /** The state at `t`. It must not be written to, and is a different vector after each step. */
  readonly y: V;
  /** The error norm of the last accepted step. */
  readonly error: number;
  /** The magnitude of its fixed step, which may be changed if there is one. */
  fixedStep: number | undefined;
  /** Starts from a copy of `y`, with a `nearby` restart. The adaptive step size is kept. */
  start(t: number, y: V): void;
  /** Takes one step towards `tEnd`, in either direction and never past it. */
  step(tEnd: number): StepFailure | undefined;
  /** Steps until `t` is `tEnd`. After a failure, only `start` or `reset` may follow. */
  advance(tEnd: number): StepFailure | undefined;
  /** Writes the state at a time in the last step. */
  interpolate(t: number, out: V): void;
  /** Forgets everything: step size, Jacobians and history. */
  reset(): void;
}

/** What an inner integrator is for, beside its terms and options. */
export interface InnerSettings {
  /** Its key in `stats.inner`. */
  readonly name: string;
  /** Have the stepper estimate its error even with fixed steps. */
  readonly estimateError?: boolean;
  /** It solves the problem of the outer loop itself, so its stepper is given `problem`. */
  readonly wholeProblem?: boolean;
}

/** What a stepper is built from. */
export interface StepperContext<V = Float64Array> extends RunContext<V> {
  readonly terms: readonly Term<V>[];
  /** y' as a whole: the sum of all terms, with the inverse of the mass matrix applied. */
  readonly rhs: Derivative<V>;
  /** False if nobody reads the error norm, so that `attempt` may skip it. */
  readonly estimateError: boolean;
  /** The loop's controller. The loop itself calls its `accept` and `reset`, and persists it. */
  readonly controller: Controller;
  /** The user's problem, for fields that are not terms. It is absent if `terms` are only a part. */
  readonly problem: Problem<V> | undefined;
  /** True if an outer stepper runs this loop on some of its terms, and restarts it at every step. */
  readonly inner: boolean;
  /** Whether linear systems may go to a user's solver, which need not take complex ones. */
  hasCustomLinearSolver(): boolean;
  /** A controller from `builtIn`, or from the part that replaces it under this name. */
  createController(name: string, builtIn: ControllerFactory): Controller;
  /** The share of y' that comes from these terms: M⁻¹ times their sum. */
  derivative(terms: readonly Term<V>[]): Derivative<V>;
  /** The stage solve for the sum of these terms, as the options ask, and else as `defaults` do. */
  createNonlinearSolver(terms: readonly Term<V>[], defaults?: NonlinearOptions): NonlinearSolver<V>;
  /** The linear solver for the sum of these terms. One that cannot go `complex` is refused. */
  createLinearSolver(terms: readonly Term<V>[], complex?: boolean): LinearSolver<V>;
  /** Another stepper in the same loop, for a stepper that is made of steppers. */
  createStepper(method: MethodChoice, changes?: { estimateError?: boolean }): Stepper<V>;
  /** The method that a choice stands for, or the default for these terms. */
  resolveMethod(method: MethodChoice | undefined, terms: readonly Term<V>[]): Method;
  /**
   * An integrator for M y' = the sum of these terms. It inherits the tolerances and the solvers
   * that `options` leaves out, but not the method, the controller or the step limits.
   */
  createInner(
    terms: readonly Term<V>[],
    options: SolverOptions | undefined,
    settings: InnerSettings,
  ): InnerIntegrator<V>;
}

/** Makes a stepper, or throws an `InputError` that says what the problem lacks. */
export type StepperFactory = <V>(context: StepperContext<V>) => Stepper<V>;

/** A line of the method catalogue. */
export interface MethodInfo {
  readonly name: string;
  readonly family: string;
  readonly order: number;
  /** The order of its error estimate; `null` means fixed steps only. */
  readonly embeddedOrder: number | null;
  /** Authors and year. */
  readonly source?: string;
}

/** A named way to make a stepper. */
export interface Method extends MethodInfo {
  /** Its coefficients, in the form that `checkOrder` and the `method` option take. */
  readonly table?: object;
  readonly create: StepperFactory;
}
