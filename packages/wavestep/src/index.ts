export { pirkMethod, symplecticMethod, waveMethods } from './methods.js';
export { pirkTable } from './pirk-tables.js';
