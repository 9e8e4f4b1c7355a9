export { stabilisedMethods } from './methods.js';
