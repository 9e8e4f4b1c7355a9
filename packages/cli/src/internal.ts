// For the other packages of the same version. It is no part of the public API.
export { solutionPlot } from './plots/solution-plot.js';
export { stabilityPlot } from './plots/stability-plot.js';
export { workPrecisionPlot } from './plots/work-precision.js';
export { survey, type Survey } from './study/candidates.js';
export { compareMethods } from './study/comparison.js';
export { mergeOptions, readModule, type ProblemModule } from './study/problem-module.js';
export { rankingNotes, rankingTable, type Comparison } from './study/ranking.js';
export { readTable, reportOn } from './study/table-report.js';
export { formatSeconds, statisticsFacts, type Fact, type Table } from './study/text.js';
export { pickEntries, Trace, viewOf, viewSampler, type View } from './study/trace.js';
export { TrialRunner } from './study/trial-runner.js';
export { adaptiveForm, runTrial, type Outcome, type Trial } from './study/trial.js';
