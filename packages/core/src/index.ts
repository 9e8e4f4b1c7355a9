export type { Archive, Persistent } from './archive.js';
export type { Controller, ControllerFactory, StepControlOptions } from './controller.js';
export {
  InputError,
  IntegrationError,
  RetryStep,
  type IntegrationErrorCode,
  type StepFailure,
} from './errors.js';
export type { KrylovOptions, LinearOptions } from './families/linear.js';
export type {
  FastSubstepControl,
  FastToleranceControl,
  MultirateAttempt,
  MultirateControl,
  MultirateOptions,
} from './families/multirate.js';
export type { BoundaryRows, Multipliers, SemiImexProblem } from './families/semi-imex.js';
export type { SplittingOptions } from './families/splitting.js';
export type { StabilisedOptions, StageOptions } from './families/stabilised.js';
export type { StiffOptions } from './families/stiff.js';
export type { MassMatrix, Matrix, Sparsity } from './matrix.js';
export type {
  EventDefinition,
  MethodChoice,
  NonlinearOptions,
  Predictor,
  RunOptions,
  SignConstraint,
  SolverOptions,
  TimedEvent,
} from './options.js';
export type { Plugin, TableReader } from './plugin.js';
export type { ByTerm, Problem, TermFunction, Terms } from './problem.js';
export type { EventRecord, Solution, Warning } from './solution.js';
export type {
  LinearSolver,
  LinearSolverContext,
  LinearSolverFactory,
  NonlinearSolver,
  NonlinearSolverContext,
  NonlinearSolverFactory,
  Preconditioner,
  PreconditionerFactory,
  Progress,
  RunContext,
  SolverContext,
} from './solvers.js';
export type { Statistics, StepCounts, WorkCounts } from './statistics.js';
export type {
  InnerIntegrator,
  InnerSettings,
  Interpolant,
  Method,
  MethodInfo,
  Stepper,
  StepperContext,
  StepperFactory,
} from './stepper.js';
export {
  isStiffTerm,
  leafTerms,
  sumTerms,
  type Derivative,
  type Term,
  type TermRole,
} from './term.js';
export type {
  Distribution,
  PreparedPasses,
  StagePass,
  Tolerance,
  VectorSpace,
  VectorSpaceFactory,
} from './vector-space.js';
