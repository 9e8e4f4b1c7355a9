export { autoSolver, bandSolver, blockSolver, denseSolver } from './direct.js';
export { createMassMatrix, matrixProduct } from './mass.js';
export { SquareSystem } from './square-system.js';
