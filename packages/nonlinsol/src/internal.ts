// For the other packages of the same version. It is no part of the public API.
export { ConvergenceTest, type Verdict } from './convergence-test.js';
export { isRoundOff, iterationLimits } from './iteration-limits.js';
export { JacobianCheck, type CorrectedEquation } from './jacobian-check.js';
