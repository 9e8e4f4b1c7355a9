import { InputError } from '@gnomon-ode/core';
import * as Plot from '@observablehq/plot';
import { encode } from 'fast-png';
import { type Axis, fitAxis, type FittedAxis, labelWidth } from './axis.js';
import { Figure, type FigureOptions } from './figure.js';

/** What `heatMap` draws. */
export interface HeatMapOptions extends FigureOptions {
  /** The value at column i and row j is `values[j * columns + i]`. Row 0 is at the bottom. */
  values: ArrayLike<number>;
  shape: readonly [columns: number, rows: number];
  /** The colour bar. `scheme` is one of Observable Plot's; default `viridis`. */
  color?: Axis & { scheme?: string };
}

const LEVELS: number = 128;
const MISSING: number[] = [255, 255, 255];

function paletteOf(scheme: string): number[][] {
  const scale = Plot.scale({ color: { scheme: scheme as Plot.ColorScheme, type: 'linear' } });
  const colors = Array.from({ length: LEVELS }, (_, level) => {
    const css: string = scale.apply(level / (LEVELS - 1));
    const radix = css.startsWith('#') ? 16 : 10;
    return (css.match(radix === 16 ? /\w\w/g : /\d+/g) ?? []).map((part) => parseInt(part, radix));
  });
  return [...colors, MISSING];
}

/** An indexed PNG, which is far smaller than a rectangle for each cell. */
function imageOf(
  [width, height]: readonly [number, number],
  palette: number[][],
  levelAt: (column: number, row: number) => number,
): string {
  const data = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      data[(height - 1 - row) * width + column] = levelAt(column, row);
    }
  }
  const png = encode({ width, height, data, palette, channels: 1, depth: 8 });
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''))}`;
}

function colorBar(figure: Figure, color: FittedAxis, palette: number[][]): Element[] {
  const { right, top, bottom } = figure.frame;
  const box = { x: right + 14, y: top, width: 14, height: bottom - top };
  const place = Plot.scale({ y: { ...color.scale, range: [bottom, top] } });
  const href = imageOf([1, LEVELS], palette, (_, row) => row);
  return [
    figure.element('image', { ...box, href, preserveAspectRatio: 'none' }),
    ...color.ticks.flatMap((tick) => {
      const y = Math.round(place.apply(tick));
      return [
        figure.element('path', { d: `M${right + 28},${y}h4`, stroke: 'currentColor' }),
        figure.text(color.format(tick), { x: right + 35, y, 'text-anchor': 'start' }),
      ];
    }),
  ];
}

/** A field on a regular grid, with a colour bar, as SVG text. By default the axes count cells. */
export function heatMap(options: HeatMapOptions): string {
  const { values, shape, color = {}, width = 560, height = 480 } = options;
  const [columns, rows] = shape;
  if (!shape.every((n) => Number.isInteger(n) && n > 0) || columns * rows !== values.length) {
    throw new InputError('shape', `${columns} by ${rows} does not fit ${values.length} values`);
  }
  const x = fitAxis({ domain: [0, columns], ...options.x }, [], Math.round(width / 100));
  const y = fitAxis({ domain: [0, rows], ...options.y }, [], Math.round(height / 80));
  const fitted = fitAxis(color, [values], Math.round(height / 70));
  const keyWidth = labelWidth(fitted) + (color.label ? 66 : 44);
  const figure = new Figure({ ...options, width, height }, x, y, keyWidth);

  const palette = paletteOf(color.scheme ?? 'viridis');
  const level = Plot.scale({ x: { ...fitted.scale, range: [0, LEVELS - 1], clamp: true } });
  const href = imageOf(shape, palette, (column, row) => {
    const value = values[row * columns + column];
    return Number.isNaN(value) ? LEVELS : Math.round(level.apply(value));
  });
  const { left, right, top, bottom } = figure.frame;
  const field = figure.element('image', {
    x: left,
    y: top,
    width: right - left,
    height: bottom - top,
    href,
    preserveAspectRatio: 'none',
    style: 'image-rendering:pixelated',
  });
  const label = color.label ? [figure.sideLabel(color.label, width - 16)] : [];
  return figure.draw([() => field as SVGElement], [...colorBar(figure, fitted, palette), ...label]);
}
