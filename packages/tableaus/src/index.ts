export {
  analyseStability,
  errorConstant,
  realStabilityLimit,
  sspCoefficient,
  stabilityFunction,
  stageOrder,
  type AnalysisOptions,
} from './analysis.js';
export { butcherPlan, type ButcherPlan } from './butcher-plan.js';
export { checkOrder, type OrderOptions } from './check-order.js';
export type { OrderReport, Violation } from './conditions.js';
export { decodeText } from './decode-text.js';
/** @internal */
export { parseEntry } from './entries.js';
export {
  jointStability,
  readCoupling,
  type Coupling,
  type CouplingRow,
  type CouplingTable,
  type JointStability,
  type MerkTable,
  type MisTable,
  type MultirateTable,
  type StabilitySectors,
} from './families/multirate.js';
export type { RosenbrockTable } from './families/rosenbrock.js';
export type { SemiImexTable } from './families/semi-imex.js';
export type { SplittingTable } from './families/splitting.js';
export {
  oscillatorStability,
  type OscillatorStability,
  type PirkTable,
  type SymplecticTable,
} from './families/wave.js';
export { formatMethodFile, parseMethodFile, type MethodFileOptions } from './method-file.js';
export type { Complex, StabilityFunction } from './stability-function.js';
export type { StabilityAnalysis } from './stability-region.js';
export { createTableReader, type TablesByKind } from './table-reader.js';
export type * from './tables.js';
export { rootedTrees, treeName, type RootedTree } from './trees.js';
