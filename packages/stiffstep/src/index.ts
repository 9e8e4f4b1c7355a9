export { rosenbrockMethod, stiffMethods } from './methods.js';
