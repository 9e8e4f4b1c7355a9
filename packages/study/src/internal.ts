// For the other packages of the same version. It is no part of the public API.
export { survey, type Survey } from './candidates.js';
export { compareMethods, type ComparisonPlan } from './comparison.js';
export {
  lastTime,
  mergeOptions,
  namesOf,
  readModule,
  type PlotSettings,
  type ProblemModule,
} from './problem-module.js';
export { changeParam, functionParams, setParam } from './params.js';
export { rankingNotes, rankingTable, type Comparison } from './ranking.js';
export { rowSampler, type RowSink, type Sampler } from './sampler.js';
export { ifItApplies, readTable, reportOn } from './table-report.js';
export {
  formatCount,
  formatNumber,
  formatSeconds,
  statisticsFacts,
  type Fact,
  type Table,
} from './text.js';
export { pickEntries, Trace, viewOf, viewSampler, type View } from './trace.js';
export { TrialRunner } from './trial-runner.js';
export { adaptiveForm, runTrial, type Outcome, type Trial } from './trial.js';
