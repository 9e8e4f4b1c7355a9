export { fixedPointSolver } from './fixed-point.js';
export { newtonSolver } from './newton.js';
