export type { Axis } from './axis.js';
export { plotGrid, type FigureOptions } from './figure.js';
export { heatMap, type HeatMapOptions } from './heat-map.js';
export { linePlot, type LinePlotOptions, type Series } from './line-plot.js';
