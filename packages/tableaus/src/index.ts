export {
  analyseStability,
  errorConstant,
  realStabilityLimit,
  sspCoefficient,
  stabilityFunction,
  stageOrder,
  type AnalysisOptions,
} from './stability/analysis.js';
export { checkOrder, type OrderOptions } from './order/check-order.js';
export type { OrderReport, Violation } from './order/conditions.js';
export {
  jointStability,
  type JointStability,
  type StabilitySectors,
} from './families/multirate-stability.js';
export type {
  CouplingTable,
  MerkTable,
  MisTable,
  MultirateTable,
} from './families/multirate-tables.js';
export type { RosenbrockTable } from './families/rosenbrock.js';
export type { SemiImexTable } from './families/semi-imex-conditions.js';
export type { SplittingTable } from './families/splitting.js';
export type { OscillatorStability } from './families/wave-oscillator.js';
export type { PirkTable } from './families/wave-pirk.js';
export type { SymplecticTable } from './families/wave-symplectic.js';
export { oscillatorStability } from './families/wave.js';
export { formatMethodFile, parseMethodFile, type MethodFileOptions } from './files/method-file.js';
export type { Complex, StabilityFunction } from './stability/stability-function.js';
export type { StabilityAnalysis } from './stability/stability-region.js';
export { createTableReader, type TablesByKind } from './input/table-reader.js';
export type {
  AdditiveTable,
  DenseOutput,
  Described,
  Rows,
  RungeKuttaTable,
  TableDescription,
} from './tables.js';
export { rootedTrees, treeName, type RootedTree } from './order/trees.js';
