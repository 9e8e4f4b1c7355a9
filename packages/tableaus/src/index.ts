export type * from './tables.js';
