export type { ExplicitTable, RegisterStage, RegisterWeights } from './explicit-table.js';
export { explicitMethod } from './method.js';
export { explicitTables } from './tables/index.js';
export { dormandPrince5, tsitouras5 } from './tables/classic.js';
export { dop853 } from './tables/dop853.js';
