export { createArbitraries, type Arbitraries } from './arbitraries.js';
export { checkController, type ControllerCheckOptions } from './conformance/controller.js';
export { checkLinearSolver, type LinearSolverCheckOptions } from './conformance/linear-solver.js';
export {
  checkNonlinearSolver,
  type NonlinearSolverCheckOptions,
} from './conformance/nonlinear-solver.js';
export { checkStepper, type StepperCheckOptions } from './conformance/stepper.js';
export { checkVectorSpace, type VectorSpaceCheckOptions } from './conformance/vector-space.js';
export {
  knownProblem,
  type KnownProblem,
  type KnownProblemOptions,
  type ProblemForm,
} from './known-problems.js';
export { measureOrder, type MeasuredOrder, type MeasureOptions } from './measure-order.js';
export { tableFamilies, type TableFamilies } from './table-families.js';
