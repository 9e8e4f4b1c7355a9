/** Figures 1 and 2 of Wargnier et al. (2025), and the regions of the other stabilised methods. */
import type { Options } from 'gnomon-ode';
import { linePlot, plotGrid, type Series } from 'gnomon-ode/plots';
import { amplification, errorGrowth, realInterval, type Rates } from './amplification.js';
import { near, type Check, type Figure } from './figure.js';
import { Plane } from './outline.js';

const STAGES: number = 13;
const SQUARE: number = STAGES ** 2;
const PANEL = { width: 600, height: 330 } as const;

function withStages(method: string, stabilised: Options['stabilised'] = {}): Options {
  return { method, stabilised: { stages: STAGES, ...stabilised } };
}

function regionOf(name: string, plane: Plane, rates: Rates, options: Options): Series {
  const factors = amplification(plane.xs.length, rates, options);
  return { name, ...plane.outline(factors.map((factor) => 1e-9 - Math.log(factor || 1e-300))) };
}

function panel(title: string, plane: Plane, series: Series[], labels = ['Re hλ', 'Im hλ']): string {
  const [x, y] = [plane.x, plane.y].map((domain, i) => ({ domain, label: labels[i] }));
  return linePlot({ ...PANEL, title, x, y, series });
}

function wholeRate({ xs, ys }: Plane): NonNullable<Rates['diffusion']> {
  return (k) => [xs[k], ys[k]];
}

function growthPanel(method: string): { svg: string; largest: number } {
  const zs = Float64Array.from({ length: 300 }, (_, k) => (-193 * k) / 299);
  const series = [1, 3, 5, 7, 9].map((stage) => ({
    name: `stage ${stage}`,
    x: zs,
    y: errorGrowth(zs, stage, withStages(method, { stages: 10 })),
  }));
  const svg = linePlot({
    ...PANEL,
    title: `Growth of a stage's error: ${method}, s = 10`,
    x: { label: 'hλ' },
    y: { label: 'factor', log: true, domain: [0.1, 1e5] },
    series,
  });
  return { svg, largest: Math.max(...series.flatMap(({ y }) => [...y])) };
}

/** The regions of the four families at 13 stages, and the first-order one's rounding errors. */
export function chebyshevFigure(): Figure {
  const intervals = {
    rkc1: 1.93 * SQUARE,
    rock2: 0.8 * SQUARE,
    rkc2: 0.65 * SQUARE,
    rkl2: (SQUARE + STAGES - 2) / 2,
  };
  const regions = (title: string, plane: Plane, methods: string[]): string =>
    panel(
      title,
      plane,
      methods.map((name) =>
        regionOf(name, plane, { diffusion: wholeRate(plane) }, withStages(name)),
      ),
    );
  const product = growthPanel('super-time-stepping');
  const recurrence = growthPanel('rkc1');
  const panels = [
    regions('Stability region of order 1, s = 13', new Plane([-340, 10], [-20, 20], 500, 100), [
      'rkc1',
    ]),
    regions('Stability regions of order 2, s = 13', new Plane([-145, 5], [-15, 15], 400, 100), [
      'rock2',
      'rkc2',
      'rkl2',
    ]),
    product.svg,
    recurrence.svg,
  ];
  const checks = Object.entries(intervals).map(([method, interval]): Check => ({
    quantity: `real interval of ${method}`,
    measured: realInterval(2 * SQUARE, withStages(method)),
    expected: near(interval, 0.02),
  }));
  checks.push(
    {
      quantity: 'largest growth of an error in the recurrence',
      measured: recurrence.largest,
      expected: [1, 10],
    },
    {
      quantity: 'largest growth of an error in the product',
      measured: product.largest,
      expected: near(6e4, 0.25),
    },
  );
  return { svg: plotGrid(panels, 2), checks };
}

/** The regions of PIROCK's three methods alone, and those of the whole step. */
export function pirockFigure(): Figure {
  const still = (): [number, number] => [0, 0];
  const alone = (title: string, plane: Plane): string => {
    const z = wholeRate(plane);
    const options = withStages('pirock', { variant: 'plain' });
    return panel(title, plane, [
      regionOf('diffusion', plane, { diffusion: z }, options),
      regionOf('advection', plane, { diffusion: still, advection: z }, options),
      regionOf('reaction', plane, { diffusion: still, reaction: z }, options),
    ]);
  };
  const plane = new Plane([-90, 5], [-50, 50], 400, 150);
  const together = (variant: 'damped' | 'balanced'): string => {
    const rates: Rates = { diffusion: (k) => [plane.xs[k], 0], advection: (k) => [0, plane.ys[k]] };
    const options = withStages('pirock', { variant });
    const series = [
      regionOf('no reaction', plane, rates, options),
      regionOf('hλ = −2', plane, { ...rates, reaction: () => [-2, 0] }, options),
    ];
    const labels = ['hλ of the diffusion', 'hλ / i of the advection'];
    return panel(`The whole step, ${variant} variant`, plane, series, labels);
  };
  const panels = [
    alone("PIROCK's terms alone, s = 13", new Plane([-145, 20], [-15, 15], 330, 100)),
    alone('The same near the origin', new Plane([-6, 4], [-3.5, 3.5], 120, 90)),
    together('damped'),
    together('balanced'),
  ];
  const damped = withStages('pirock', { variant: 'damped' });
  const axis = amplification(3000, { diffusion: still, advection: (k) => [0, k / 1000] }, damped);
  const checks: Check[] = [
    {
      quantity: 'imaginary interval of the advection',
      measured: axis.findIndex((factor) => factor > 1 + 1e-9) / 1000,
      expected: near(Math.sqrt(3), 1e-3),
    },
    {
      quantity: 'real interval of the damped variant, with advection at hλ = 1.7i',
      measured: realInterval(SQUARE, damped, { advection: () => [0, 1.7] }),
      expected: [0.43 * SQUARE, 0.5 * SQUARE],
    },
  ];
  return { svg: plotGrid(panels, 2), checks };
}
