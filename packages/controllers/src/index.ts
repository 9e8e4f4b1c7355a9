export * from './multirate/index.js';
export { roughPower } from './power.js';
export { singleRateControllers, soderlindController, type FilterGains } from './single-rate.js';
