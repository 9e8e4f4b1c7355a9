import { InputError } from '@gnomon-ode/core';
import * as Plot from '@observablehq/plot';
import { type Axis, fitAxis, type FittedAxis, isDrawable } from './axis.js';
import { Figure, type FigureOptions } from './figure.js';

/** One curve. A point that cannot be drawn, such as NaN, leaves a gap. */
export interface Series {
  /** Its entry in the legend. Without a name it has none. */
  name?: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Default `solid`. */
  line?: 'solid' | 'dashed' | 'none';
  /** Marks each point. */
  markers?: boolean;
  /** A CSS colour, or a position in the palette. By default, the position of the series. */
  color?: string | number;
}

/** What `linePlot` draws. */
export interface LinePlotOptions extends FigureOptions {
  series: readonly Series[];
}

type Point = [x: number, y: number];

const PALETTE =
  '#2563eb #ea580c #059669 #dc2626 #7c3aed #ca8a04 #0891b2 #db2777 #78350f #64748b'.split(' ');
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;
const DASHES: string = '6 4';
const LEGEND_ROW: number = 20;
const LONGEST_NAME: number = 32;

/** Of each run of points within one column of pixels, keeps the ends and the extremes. */
function thin(points: Point[], columnOf: (x: number) => number): Point[] {
  const kept: Point[] = [];
  for (let start = 0, end = 0; start < points.length; start = ++end) {
    const column = columnOf(points[start][0]);
    let [low, high] = [start, start];
    while (end + 1 < points.length && columnOf(points[end + 1][0]) === column) {
      end++;
      if (points[end][1] < points[low][1]) low = end;
      if (points[end][1] > points[high][1]) high = end;
    }
    const chosen = new Set([start, Math.min(low, high), Math.max(low, high), end]);
    for (const i of chosen) kept.push(points[i]);
  }
  return kept;
}

function pointsOf(series: Series, x: Axis, y: Axis): Point[] {
  return Array.from(series.x, (value, i): Point => {
    const drawable = isDrawable(value, x) && isDrawable(series.y[i], y);
    return drawable ? [value, series.y[i]] : [NaN, NaN];
  });
}

function styleOf(series: Series, index: number): { color: string; dashes: string | undefined } {
  const { color = index } = series;
  return {
    color: typeof color === 'string' ? color : PALETTE[color % PALETTE.length],
    dashes: series.line === 'dashed' ? DASHES : undefined,
  };
}

function marksOf(series: Series, index: number, points: Point[], clip: boolean): Plot.Markish[] {
  const { color, dashes } = styleOf(series, index);
  const stroke = { stroke: color, strokeWidth: 1.7, strokeDasharray: dashes };
  const symbol = SYMBOLS[index % SYMBOLS.length];
  return [
    series.line === 'none' ? null : Plot.line(points, { ...stroke, clip }),
    series.markers ? Plot.dot(points, { fill: color, symbol, r: 3.4, clip }) : null,
  ];
}

function shortened(name: string): string {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join('')}…` : name;
}

/** @internal The legend is drawn here because that of Observable Plot is HTML, which an SVG file lacks. */
export function legendOf(figure: Figure, all: readonly Series[]): [Plot.Markish[], Element[]] {
  const { right, top } = figure.frame;
  const named = [...all.entries()].filter(([, { name }]) => name !== undefined);
  const rows = Math.floor((figure.height - top) / LEGEND_ROW);
  const shown = named.length > rows ? named.slice(0, rows - 1) : named;
  const label = (text: string, row: number): Element =>
    figure.text(text, { x: right + 44, y: top + 8 + row * LEGEND_ROW, 'text-anchor': 'start' });
  const marks: Plot.Markish[] = [];
  const key = shown.flatMap(([index, series], row) => {
    const { color, dashes = 'none' } = styleOf(series, index);
    const dy = 8 + row * LEGEND_ROW;
    if (series.markers) {
      const symbol = SYMBOLS[index % SYMBOLS.length];
      marks.push(
        Plot.dot([0], { frameAnchor: 'top-right', dx: 25, dy, fill: color, symbol, r: 3.4 }),
      );
    }
    const sample = figure.element('path', {
      d: `M${right + 12},${top + dy}h26`,
      stroke: series.line === 'none' ? 'none' : color,
      'stroke-width': 2,
      'stroke-dasharray': dashes,
    });
    return [sample, label(shortened(series.name ?? ''), row)];
  });
  if (shown !== named) key.push(label(`+ ${named.length - shown.length}`, shown.length));
  return [marks, key];
}

function pixelColumns(x: FittedAxis, { frame }: Figure): (value: number) => number {
  const scale = Plot.scale({ x: { ...x.scale, range: [frame.left, frame.right] } });
  return (value) => Math.floor(scale.apply(value));
}

/** Curves on one pair of axes, as SVG text. */
export function linePlot(options: LinePlotOptions): string {
  const { series, x = {}, y = {}, width = 720, height = 420 } = options;
  for (const [i, one] of series.entries()) {
    if (one.x.length !== one.y.length) {
      throw new InputError(`series[${i}]`, `x has ${one.x.length} values and y ${one.y.length}`);
    }
  }
  const xPadding = series.some((one) => one.markers) ? 0.04 : 0;
  const [xs, ys] = [series.map((one) => one.x), series.map((one) => one.y)];
  const fittedX = fitAxis(x, xs, Math.round(width / 110), xPadding);
  const fittedY = fitAxis(y, ys, Math.max(3, Math.round(height / 65)), 0.05);
  const longest = series.reduce((most, { name = '' }) => Math.max(most, shortened(name).length), 0);
  const figure = new Figure(options, fittedX, fittedY, longest && 56 + 7.4 * longest);
  const columnOf = pixelColumns(fittedX, figure);
  const clip = Boolean(x.domain ?? y.domain);
  const marks = series.map((one, i) => {
    const points = pointsOf(one, x, y);
    return marksOf(one, i, one.markers ? points : thin(points, columnOf), clip);
  });
  const [legendMarks, key] = legendOf(figure, series);
  return figure.draw([marks, legendMarks], key);
}
