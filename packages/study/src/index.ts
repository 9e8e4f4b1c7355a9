export type { PlotSettings } from './problem-module.js';
