export { semiImexMethod, semiImexMethods } from './methods.js';
