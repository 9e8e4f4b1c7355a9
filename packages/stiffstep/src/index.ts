export { stiffMethods } from './methods.js';
