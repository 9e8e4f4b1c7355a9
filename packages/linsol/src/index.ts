export { autoSolver, bandSolver, blockSolver, denseSolver } from './direct.js';
export { createMassMatrix, matrixProduct } from './mass.js';
export { SquareSystem } from './square-system.js';
export type { KrylovSpace, KrylovSystem } from './krylov/iteration.js';
export { createKrylov, type Krylov, type KrylovName } from './krylov/krylov.js';
export { krylovSolver } from './krylov/matrix-free.js';
