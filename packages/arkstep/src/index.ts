export { additiveMethod, implicitMethod } from './method.js';
export { additiveTables, implicitTables } from './tables/index.js';
