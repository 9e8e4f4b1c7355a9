export { stepDoubling, type StepDoublingOptions } from './combinators/step-doubling.js';
export {
  symmetricComposition,
  type CompositionOptions,
} from './combinators/symmetric-composition.js';
export { createEngine, type Engine } from './engine.js';
export { timeSeries, type TimeSeries, type TimeSeriesOptions } from './forcing/time-series.js';
export type { Integrator, Resizing } from './integrator.js';
export type { Toolkit } from './toolkit.js';
