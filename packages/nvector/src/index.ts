export { autoSpace } from './auto.js';
export { plainSpace } from './plain.js';
