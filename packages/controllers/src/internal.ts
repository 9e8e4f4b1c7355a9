// For the other packages of the same version. It is no part of the public API.
export { roughPower } from './power.js';
export { DampedRule } from './rules/damped-rule.js';
export { ERROR_FLOOR, stepLimits, usesOwnRule, type StepLimits } from './rules/limits.js';
export { MultistepRule } from './rules/multistep-rule.js';
export { PredictiveRule, type PredictiveTuning } from './rules/predictive-rule.js';
export { StepControl } from './rules/step-control.js';
