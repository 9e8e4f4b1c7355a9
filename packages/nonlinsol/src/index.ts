export { fixedPointSolver } from './fixed-point.js';
export { newtonSolver } from './newton.js';
/** @internal */
export { StuckResidual } from './stuck-residual.js';
