export type { Axis } from './plots/axis.js';
export { plotGrid, type FigureOptions } from './plots/figure.js';
export { heatMap, type HeatMapOptions } from './plots/heat-map.js';
export { linePlot, type LinePlotOptions, type Series } from './plots/line-plot.js';
export type { PlotSettings } from './study/problem-module.js';
