export { multirateControllers } from './multirate/index.js';
export { singleRateControllers, soderlindController, type FilterGains } from './single-rate.js';
