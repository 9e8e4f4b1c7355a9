export { multirateMethod, multirateMethods } from './methods.js';
