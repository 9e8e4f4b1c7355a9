export {
  heatMap,
  linePlot,
  plotGrid,
  type Axis,
  type FigureOptions,
  type HeatMapOptions,
  type LinePlotOptions,
  type Series,
} from '@gnomon-ode/plots';
export type { PlotSettings } from '@gnomon-ode/study';
