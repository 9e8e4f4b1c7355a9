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
export * from './families/multirate.js';
export * from './families/semi-imex.js';
export * from './families/splitting.js';
export * from './families/wave.js';
export type { RawTable, TableKind } from './kind.js';
export { formatMethodFile, parseMethodFile, type MethodFileOptions } from './method-file.js';
export { additiveKind, rungeKuttaKind } from './runge-kutta.js';
export type { Complex, StabilityFunction } from './stability-function.js';
export type { StabilityAnalysis } from './stability-region.js';
export { createTableReader } from './table-reader.js';
export type * from './tables.js';
export { rootedTrees, treeName, type RootedTree } from './trees.js';
