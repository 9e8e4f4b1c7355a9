export { suzukiFractal, tripleJump } from './families.js';
export { splittingMethod, splittingMethods } from './methods.js';
