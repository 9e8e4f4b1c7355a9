import { heatMap, linePlot, plotGrid } from 'gnomon-ode/cli';
import { decode } from 'fast-png';
import { DOMParser } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { stabilityPlot } from '../../packages/plots/src/stability-plot.js';
import { compareMethods } from '../../packages/study/src/comparison.js';
import { rankingNotes, rankingTable } from '../../packages/study/src/ranking.js';
import { Trace, viewOf } from '../../packages/study/src/trace.js';

const parse = (svg: string) => new DOMParser().parseFromString(svg, 'image/svg+xml');
const texts = (svg: string) => [...parse(svg).querySelectorAll('text')].map((t) => t.textContent);
const points = (svg: string, mark: string) =>
  [
    ...parse(svg)
      .querySelector(`[aria-label="${mark}"] path`)
      .getAttribute('d')
      .matchAll(/([\d.]+),([\d.]+)/g),
  ].map(([, x, y]) => [Number(x), Number(y)]);

describe('plots', () => {
  it('draw a power law straight on logarithmic axes, with labels and a legend', () => {
    const x = [1e-8, 1e-6, 1e-2, 0];
    const series = [{ name: 'a < b\u0001', x, y: x.map(Math.sqrt) }];
    const svg = linePlot({
      x: { label: 'error', log: true },
      y: { label: 'work', log: true },
      series,
    });
    const [a, b, c, ...rest] = points(svg, 'line');
    expect([(b[0] - a[0]) / (c[0] - a[0]), (b[1] - a[1]) / (c[1] - a[1]), rest]).toEqual([
      expect.closeTo(1 / 3, 2),
      expect.closeTo(1 / 3, 2),
      [],
    ]);
    expect(texts(svg)).toEqual(expect.arrayContaining(['error', 'work', 'a < b ', '1e−6']));
    const narrow = linePlot({
      y: { log: true },
      series: [{ x: [0, 1], y: [0.004, 0.1] }],
      height: 290,
    });
    expect(texts(narrow)).toEqual(expect.arrayContaining(['0.005', '0.02', '0.05']));
    expect(plotGrid([svg, svg, svg], 2)).toContain('viewBox="0 0 1440 840"');
  });

  it('keep a spike of one point among 100,000, in a small file', () => {
    const x = Array.from({ length: 100_000 }, (_, i) => i);
    const svg = linePlot({ series: [{ x, y: x.map((i) => (i === 54_321 ? 1 : 0)) }] });
    expect(new Set(points(svg, 'line').map(([, y]) => y)).size).toBe(2);
    expect(svg.length).toBeLessThan(30_000);
  });

  it.each([[[]], [[5]], [[0, 0]], [[NaN]], [[1e-320, 1e300]], [[-1.7e308, 1.7e308]]])(
    'cope with the values %j',
    (y) => {
      for (const log of [false, true]) {
        const svg = linePlot({ y: { log }, series: [{ x: y.map((_, i) => i), y, markers: true }] });
        expect(svg).not.toMatch(/NaN|Infinity/);
      }
    },
  );

  it('put row 0 of a heat map at the bottom, and keep a large field small', () => {
    const svg = heatMap({ values: [0, 1, 2, 3, 4, 127], shape: [3, 2] });
    const png = Buffer.from(/base64,(.*?)"/.exec(svg)[1], 'base64');
    expect([...decode(png).data]).toEqual([3, 4, 127, 0, 1, 2]);
    const values = Array.from(
      { length: 40_000 },
      (_, k) => Math.sin((k % 200) / 9) * Math.cos(k / 3000),
    );
    expect(heatMap({ values, shape: [200, 200] }).length).toBeLessThan(40_000);
    expect(() => heatMap({ values, shape: [200, 100] })).toThrow(/does not fit/);
  });

  it("draw forward Euler's stability region as the unit circle round −1", () => {
    const svg = stabilityPlot({ A: [[0]], b: [1], c: [0] }, {});
    const [vertical, horizontal] = parse(svg).querySelectorAll('[aria-label="rule"] line');
    const origin = [vertical.getAttribute('x1'), horizontal.getAttribute('y1')].map(Number);
    const outline = points(svg, 'contour');
    const radius = (origin[0] - Math.min(...outline.map(([x]) => x))) / 2;
    for (const [x, y] of outline) {
      expect(Math.hypot(x - origin[0] + radius, y - origin[1]) / radius).toBeCloseTo(1, 1);
    }
  });
});

describe('a view', () => {
  const tspan = [0, 1];
  const zeros = (length: number) => Array(length).fill(0);

  it('finds the fields in the state', () => {
    const cells = viewOf({ tspan, y0: zeros(8) }, { shape: [2, 2] });
    expect(cells).toMatchObject({ kind: 'field', entries: [0, 2, 4, 6, 1, 3, 5, 7] });
    const wave = viewOf({ tspan, u0: zeros(6), v0: zeros(6) }, {});
    expect(wave).toMatchObject({
      kind: 'history',
      names: ['u', 'v'],
      entries: [...Array(12).keys()],
    });
    const lines = viewOf({ tspan, y0: zeros(50) }, { components: ['y7', '2'] });
    expect(lines).toMatchObject({ kind: 'lines', entries: [7, 2] });
  });

  it('keeps evenly spread rows of a long run, and the last', () => {
    const trace = new Trace();
    const row = new Float64Array(400_000);
    for (let t = 0; t <= 99; t++) trace.add(t, row);
    expect(trace.t).toEqual([0, 16, 32, 48, 64, 80, 96, 99]);
  });
});

it('ranks methods at equal error, not at equal tolerance', async () => {
  // Each has an error of `slack` times rtol, and takes `price` / error^(1/4) seconds.
  const models = { sloppy: [1e4, 1], careful: [0.1, 2], dear: [1, 30] };
  const { methods, reference } = await compareMethods({
    methods: Object.keys(models).map((name) => ({ name, family: name, method: name })),
    rtol: 1e-4,
    atol: 0,
    run: async ({ method, rtol }) => {
      const [slack, price] = models[method as string];
      const final = Float64Array.of(1 + slack * rtol);
      const measured = {
        seconds: price / (slack * rtol) ** 0.25,
        steps: price,
        evaluations: 1,
        final,
      };
      return { ...measured, exact: [1] };
    },
    onProgress: () => {},
  });
  expect(reference.source).toBe('the exact solution');
  expect(methods.map(({ name, cost }) => [name, cost.seconds])).toEqual([
    ['sloppy', expect.closeTo(10, 5)],
    ['careful', expect.closeTo(20, 5)],
    ['dear', expect.closeTo(300, 4)],
  ]);
});

it('gives equal methods one rank on a busy machine, and says so', async () => {
  const prices = { first: 1, twin: 1.04, slow: 2 };
  let calls = 0;
  const comparison = await compareMethods({
    methods: Object.keys(prices).map((name) => ({ name, family: name, method: name })),
    run: async ({ method, rtol }) => {
      // The machine is busy whenever one of the twins has its first two turns at a tolerance.
      const load = method === 'first' && calls++ < 12 ? 5 : 1;
      const final = Float64Array.of(1 + rtol / 2);
      return {
        seconds: 1e-3 * prices[method as string] * load,
        steps: 28,
        evaluations: 1,
        final,
        exact: [1],
      };
    },
    onProgress: () => {},
  });
  const ranks = rankingTable(comparison).rows.map(([rank, name]) => `${rank} ${name}`);
  expect(ranks).toEqual(['1 first', '1 twin', '3 slow']);
  expect(rankingNotes(comparison).join()).toMatch(/cannot be told apart/);
});
