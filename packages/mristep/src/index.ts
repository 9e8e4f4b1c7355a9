export { explicitMultirateDefault, multirateMethod, multirateMethods } from './methods.js';
