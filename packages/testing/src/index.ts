export {
  knownProblem,
  type KnownProblem,
  type KnownProblemOptions,
  type ProblemForm,
} from './known-problems.js';
export { measureOrder, type MeasuredOrder, type MeasureOptions } from './measure-order.js';
