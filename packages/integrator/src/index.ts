export * from './combinators/index.js';
/** @internal */
export type { CheckpointStore } from './checkpoint/resumable.js';
export { createEngine, type Engine } from './engine.js';
export { hermiteDegree, hermiteInterpolant, type HermiteSettings } from './hermite.js';
export { adoptResult } from './input/callback-results.js';
export { estimateFirstStep } from './loop/first-step.js';
export type { Integrator, Resizing } from './integrator.js';
export type { Toolkit } from './toolkit.js';
