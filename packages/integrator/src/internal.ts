// For the other packages of the same version. It is no part of the public API.
export type { CheckpointStore } from './checkpoint/resumable.js';
export { seriesData, type SeriesData } from './forcing/time-series.js';
export { withInitialValues } from './input/params.js';
export { hermiteDegree, hermiteInterpolant, type HermiteSettings } from './hermite.js';
export { evenTimes, type TimeList } from './loop/even-times.js';
export { estimateFirstStep } from './loop/first-step.js';
export { MassProbe } from './dae/mass-probe.js';
export { acceptingDaes } from './dae/stepper.js';
export { DeclaredIndex } from './dae/declared-index.js';
export { methodOfFactory, resolveMethod } from './toolkit.js';
