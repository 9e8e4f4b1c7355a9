import * as Plot from '@observablehq/plot';
import { DOMParser } from 'linkedom';
import { type Axis, type FittedAxis, labelWidth } from './axis.js';

/** What every plot takes. */
export interface FigureOptions {
  title?: string;
  x?: Axis;
  y?: Axis;
  /** In pixels, with the legend. Default 720. */
  width?: number;
  /** In pixels. Default 420. */
  height?: number;
}

const SVG = 'http://www.w3.org/2000/svg';
const INK: string = '#1f2937';

/** XML has no way to write control characters or half a surrogate pair. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

/**
 * A framed pair of axes, drawn by Observable Plot, with room on the right for a key.
 * @internal Plot's own declarations need d3's, which users do not have.
 */
export class Figure {
  readonly width: number;
  readonly height: number;
  /** The edges of the frame, in pixels. */
  readonly frame: { left: number; right: number; top: number; bottom: number };
  private readonly document = new DOMParser().parseFromString(
    '<html></html>',
    'text/html',
  ) as unknown as Document;

  constructor(
    private readonly options: FigureOptions,
    private readonly x: FittedAxis,
    private readonly y: FittedAxis,
    keyWidth: number,
  ) {
    this.width = options.width ?? 720;
    this.height = options.height ?? 420;
    this.frame = {
      left: Math.round(Math.max(30, labelWidth(y)) + 38),
      right: Math.round(this.width - Math.max(24, keyWidth)),
      top: options.title ? 40 : 16,
      bottom: this.height - 48,
    };
  }

  element(name: string, attributes: Record<string, string | number>): Element {
    const element = this.document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    return element;
  }

  text(content: string, attributes: Record<string, string | number>): Element {
    const element = this.element('text', { dy: '0.32em', ...attributes });
    element.textContent = printable(content);
    return element;
  }

  /** A label that reads upwards, centred on the frame. */
  sideLabel(content: string, x: number): Element {
    const middle = (this.frame.top + this.frame.bottom) / 2;
    return this.text(content, { transform: `translate(${x},${middle}) rotate(-90)` });
  }

  /** The SVG text, with `marks` on the axes and `key` placed in pixels. */
  draw(marks: Plot.Markish[], key: Element[]): string {
    const { x, y, width, height, frame } = this;
    const svg = Plot.plot({
      document: this.document,
      width,
      height,
      marginLeft: frame.left,
      marginRight: width - frame.right,
      marginTop: frame.top,
      marginBottom: height - frame.bottom,
      x: { ...x.scale, label: null },
      y: { ...y.scale, label: null },
      marks: [
        Plot.gridX(x.ticks),
        Plot.gridY(y.ticks),
        // A `tickFormat` would lose some labels of a logarithmic axis.
        Plot.axisX(x.ticks, { text: x.format, tickSize: 4 }),
        Plot.axisY(y.ticks, { text: y.format, tickSize: 4 }),
        ...marks,
        Plot.frame({ stroke: '#9ca3af' }),
      ],
    });
    svg.querySelector('style')?.remove();
    svg.removeAttribute('class');
    const root = { xmlns: SVG, color: INK, 'font-size': '13', role: 'img' };
    for (const [name, value] of Object.entries(root)) svg.setAttribute(name, value);
    svg.prepend(this.element('rect', { width, height, fill: '#fff' }));
    svg.append(...this.captions(), ...key);
    shortenCoordinates(svg);
    // A no-break space is written as an entity that HTML has and XML lacks.
    return `${svg.outerHTML.replaceAll('&nbsp;', '&#160;')}\n`;
  }

  private captions(): Element[] {
    const { title, x, y } = this.options;
    const { left, right } = this.frame;
    const heading = { x: left, y: 20, 'text-anchor': 'start', 'font-size': 15, 'font-weight': 600 };
    return [
      ...(title ? [this.text(title, heading)] : []),
      ...(x?.label ? [this.text(x.label, { x: (left + right) / 2, y: this.height - 14 })] : []),
      ...(y?.label ? [this.sideLabel(y.label, 14)] : []),
    ];
  }
}

/** A tenth of a pixel is enough. */
function shortenCoordinates(svg: Element): void {
  for (const name of ['d', 'transform', 'x1', 'x2', 'y1', 'y2']) {
    for (const element of svg.querySelectorAll(`[${name}]`)) {
      const short = element.getAttribute(name)?.replace(/(\.\d)\d+(?![\de])/g, '$1');
      element.setAttribute(name, short ?? '');
    }
  }
}

/** Lays plots out in rows of `columns`, as one SVG. */
export function plotGrid(plots: readonly string[], columns: number = plots.length): string {
  const largest = (side: string): number =>
    Math.max(0, ...plots.map((plot) => Number(new RegExp(` ${side}="(.*?)"`).exec(plot)?.[1])));
  const [cellWidth, cellHeight] = [largest('width'), largest('height')];
  const width = cellWidth * Math.min(columns, plots.length);
  const height = cellHeight * Math.ceil(plots.length / Math.max(columns, 1));
  const cells = plots.map((plot, i) => {
    const corner = [(i % columns) * cellWidth, Math.floor(i / columns) * cellHeight];
    return `<g transform="translate(${corner})">${plot}</g>`;
  });
  const size = `width="${width}" height="${height}"`;
  return `<svg xmlns="${SVG}" ${size} viewBox="0 0 ${width} ${height}"><rect ${size} fill="#fff"/>${cells.join('')}</svg>\n`;
}
