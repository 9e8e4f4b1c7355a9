export { autoSolver } from './auto.js';
export {
  type ApplyInverse,
  type CompressedRows,
  customPreconditioner,
  customSolver,
  type PreconditionerPoint,
} from './custom.js';
export { bandSolver, blockSolver, denseSolver, sparseSolver } from './direct.js';
export type { KrylovSpace, KrylovSystem } from './krylov/iteration.js';
export { createKrylov, type Krylov, type KrylovName } from './krylov/krylov.js';
export { krylovSolver } from './krylov/matrix-free.js';
export { isDistributed, LocalEntries } from './local-entries.js';
export { createMassMatrix, matrixProduct } from './mass.js';
export {
  bandPreconditioner,
  blockPreconditioner,
  ilu0Preconditioner,
  jacobiPreconditioner,
  luPreconditioner,
} from './preconditioners.js';
export { SquareSystem } from './square-system.js';
