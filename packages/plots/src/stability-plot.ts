import { ifItApplies } from '@gnomon-ode/study/internal';
import {
  realStabilityLimit,
  stabilityFunction,
  type StabilityFunction,
} from '@gnomon-ode/tableaus';
import * as Plot from '@observablehq/plot';
import { fitAxis } from './axis.js';
import { Figure, type FigureOptions } from './figure.js';
import { legendOf, type Series } from './line-plot.js';

type Range = [number, number];

const GRID: number = 160;
const KEY_WIDTH: number = 136;
const [METHOD, EMBEDDED] = ['#2563eb', '#ea580c'];

/** Positive where the step is stable. */
function margin(R: StabilityFunction, x: number, y: number): number {
  const { re, im } = R.at(x, y);
  return Math.max(-5, Math.min(5, 1e-12 - Math.log(Math.hypot(re, im)))) || -5;
}

/** A box round the origin and the first boundary that each ray from it meets. */
function boundaryBox(R: StabilityFunction, reach: number): { x: Range; height: number } {
  let [left, right, height] = [-1, 1, 1];
  for (let degrees = 1; degrees < 180; degrees += 2) {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
    const stableAt = (r: number): boolean => margin(R, r * cos, r * sin) > 0;
    const atFirst = stableAt(0.01);
    let r = 0.01;
    while (r < reach && stableAt(r) === atFirst) r *= 1.03;
    if (r >= reach) continue;
    [left, right] = [Math.min(left, r * cos), Math.max(right, r * cos)];
    height = Math.max(height, r * sin);
  }
  return { x: [left, right], height };
}

/** Both axes get one scale, unless the region is long and thin. */
function domains(R: StabilityFunction, realLimit: number, aspect: number): [Range, Range] {
  const bounded = realLimit < Infinity;
  const box = boundaryBox(R, Math.max(40, bounded ? 1.1 * realLimit : 0));
  const left = bounded ? Math.min(box.x[0], -realLimit) : Math.min(box.x[0], -box.x[1] / 3);
  const middle = (left + box.x[1]) / 2;
  const halfWidth = 1.2 * Math.max(middle - left, box.height * aspect);
  const halfHeight = Math.min(halfWidth / aspect, 3 * box.height);
  return [
    [middle - halfWidth, middle + halfWidth],
    [-halfHeight, halfHeight],
  ];
}

function region(
  R: StabilityFunction,
  [x1, x2]: Range,
  [y1, y2]: Range,
  style: Plot.ContourOptions,
): Plot.Markish {
  // The grid overhangs the frame, so that the edge of an unbounded region is clipped away.
  const [dx, dy] = [(x2 - x1) / 50, (y2 - y1) / 50];
  const box = { x1: x1 - dx, x2: x2 + dx, y1: y1 - dy, y2: y2 + dy };
  const values = Array.from({ length: GRID * GRID }, (_, k) => {
    const x = box.x1 + (((k % GRID) + 0.5) / GRID) * (box.x2 - box.x1);
    return margin(R, x, box.y1 + ((Math.floor(k / GRID) + 0.5) / GRID) * (box.y2 - box.y1));
  });
  const grid = { width: GRID, height: GRID, ...box };
  return Plot.contour(values, { ...grid, thresholds: [0], clip: true, strokeWidth: 1.7, ...style });
}

/** Where |R(hλ)| ≤ 1 for a table and its embedding, as SVG text. */
export function stabilityPlot(table: object, options: FigureOptions): string {
  const { width = 640, height = 500 } = options;
  const R = stabilityFunction(table);
  const embedded = ifItApplies(() => stabilityFunction(table, { embedded: true }));
  const labelled = { ...options, width, height, x: { label: 'Re(hλ)' }, y: { label: 'Im(hλ)' } };
  const figureOn = (x: Range, y: Range): Figure =>
    new Figure(labelled, fitAxis({ domain: x }, [], 7), fitAxis({ domain: y }, [], 7), KEY_WIDTH);
  const { left, right, top, bottom } = figureOn([0, 1], [0, 1]).frame;
  const [x, y] = domains(R, realStabilityLimit(table), (right - left) / (bottom - top));
  const figure = figureOn(x, y);
  const entries: Series[] = [{ name: 'stable', x: [], y: [], color: METHOD }];
  const marks = [
    Plot.ruleX([0], { stroke: '#6b7280' }),
    Plot.ruleY([0], { stroke: '#6b7280' }),
    region(R, x, y, { fill: METHOD, fillOpacity: 0.18, stroke: METHOD }),
  ];
  if (embedded) {
    entries.push({ name: 'embedding', x: [], y: [], color: EMBEDDED, line: 'dashed' });
    marks.push(region(embedded, x, y, { stroke: EMBEDDED, strokeDasharray: '6 4' }));
  }
  const swatch = { x: right + 12, y: top + 1, width: 26, height: 7, fill: METHOD, opacity: 0.18 };
  return figure.draw(marks, [figure.element('rect', swatch), ...legendOf(figure, entries)[1]]);
}
