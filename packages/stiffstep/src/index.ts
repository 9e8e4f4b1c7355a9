export { stiffMethods } from './methods.js';
/** @internal */
export { rosenbrockMethod } from './methods.js';
