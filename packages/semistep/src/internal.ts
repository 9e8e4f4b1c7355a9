// For the other packages of the same version. It is no part of the public API.
export { semiImexDefault } from './methods.js';
