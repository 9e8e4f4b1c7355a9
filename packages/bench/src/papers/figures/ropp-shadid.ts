/** Figures 1 and 2 of Ropp and Shadid (2005): Strang splitting needs an L-stable diffusion step. */
import {
  IntegrationError,
  solve,
  type Options,
  type Problem,
  type Sparsity,
  type TermFunction,
} from 'gnomon-ode';
import { linePlot, plotGrid, type Series } from 'gnomon-ode/plots';
import { near, type Check, type Figure } from './figure.js';

const [ALPHA, BETA, DIFFUSIVITY]: readonly number[] = [0.6, 2, 1 / 40];
const CELLS: number = 500;
const END: number = 80;
const STEPS: readonly number[] = Array.from({ length: 9 }, (_, k) => 1.6 / 2 ** k);
const PANEL = { width: 640, height: 400 } as const;

/** The interior points. The state holds T and C at each in turn, and both are fixed at the walls. */
const POINTS: readonly number[] = Array.from({ length: CELLS - 1 }, (_, i) => (i + 1) / CELLS);
const Y0: readonly number[] = POINTS.flatMap((x) => [
  ALPHA + x * (1 - x),
  BETA / ALPHA + x * x * (1 - x),
]);
const BAND: Sparsity = { band: [2, 2] };

const diffusion: TermFunction = (_t, y, out) => {
  for (let k = 0; k < y.length; k++) {
    const wall = k % 2 === 0 ? ALPHA : BETA / ALPHA;
    const neighbours = (k < 2 ? wall : y[k - 2]) + (k + 2 < y.length ? y[k + 2] : wall);
    out[k] = DIFFUSIVITY * CELLS ** 2 * (neighbours - 2 * y[k]);
  }
};

const reaction: TermFunction = (_t, y, out) => {
  for (let k = 0; k < y.length; k += 2) {
    const gain = y[k] * y[k] * y[k + 1] - BETA * y[k];
    out[k] = ALPHA - y[k] + gain;
    out[k + 1] = -gain;
  }
};

type Scheme = (h: number) => [terms: Partial<Problem>, options: Options];

/** One implicit step for the diffusion, and an accurate solution of the reaction. */
function splitting(method: string, diffusionMethod: string, diffusionFirst: boolean): Scheme {
  const inOrder = <T>(ofDiffusion: T, ofReaction: T): T[] =>
    diffusionFirst ? [ofDiffusion, ofReaction] : [ofReaction, ofDiffusion];
  const name = `parts[${diffusionFirst ? 0 : 1}]`;
  return (fixedStep) => [
    { parts: inOrder(diffusion, reaction), sparsity: { [name]: BAND }, linear: { [name]: true } },
    {
      method,
      fixedStep,
      parts: inOrder<Options>({ method: diffusionMethod, fixedStep }, { method: 'tsitouras5' }),
    },
  ];
}

function coupled(options: Options): ReturnType<Scheme> {
  return [{ parts: [diffusion, reaction], sparsity: BAND }, options];
}

const SCHEMES = {
  'Lie, backward Euler': splitting('lie-trotter', 'backward-euler', true),
  'Strang, trapezoidal': splitting('strang', 'trapezoidal', false),
  'Strang, L-stable': splitting('strang', 'trbdf2', false),
  'unsplit trapezoidal': (fixedStep) => coupled({ method: 'trapezoidal', fixedStep }),
} satisfies Record<string, Scheme>;

/** The state at `end`, or NaN if the run fails on the way. */
function stateAt(end: number, [terms, options]: ReturnType<Scheme>): Float64Array {
  const common: Options = { rtol: 1e-10, atol: 1e-10, saveAt: 'end', onWarning: () => {} };
  try {
    return solve({ ...terms, y0: Y0, tspan: [0, end] }, { ...common, ...options }).final;
  } catch (error) {
    if (error instanceof IntegrationError) return new Float64Array(Y0.length).fill(NaN);
    throw error;
  }
}

export function roppShadidFigure(): Figure {
  const referenceAt = (end: number): Float64Array =>
    stateAt(end, coupled({ method: 'radau-iia5' }));
  const reference = referenceAt(END);
  const errorOf = (y: Float64Array): number =>
    Math.hypot(...y.map((value, k) => value - reference[k])) / Math.hypot(...reference);
  const curves = Object.entries(SCHEMES).map(([name, scheme]) => ({
    name,
    x: STEPS,
    y: STEPS.map((h) => errorOf(stateAt(END, scheme(h)))),
    markers: true,
  }));
  const profile = (name: string, y: Float64Array, color: number | string): Series => ({
    name,
    x: POINTS,
    y: y.filter((_, k) => k % 2 === 0),
    color,
  });
  const panels = [
    linePlot({
      ...PANEL,
      title: 'Brusselator: error at t = 80',
      x: { label: 'step', log: true },
      y: { label: 'relative L2 error', log: true },
      series: curves,
    }),
    linePlot({
      ...PANEL,
      title: 'T at t = 32, with steps of 1.6',
      x: { label: 'x' },
      series: [
        profile('Strang, trapezoidal', stateAt(32, SCHEMES['Strang, trapezoidal'](1.6)), 1),
        profile('Strang, L-stable', stateAt(32, SCHEMES['Strang, L-stable'](1.6)), 2),
        { ...profile('reference', referenceAt(32), '#111827'), line: 'dashed' },
      ],
    }),
  ];
  const [lie, strang, damped, unsplit] = curves.map(({ y }) => y);
  const last = STEPS.length - 1;
  const order = (errors: number[]): number => Math.log2(errors[last - 1] / errors[last]);
  const checks: Check[] = [
    { quantity: 'order of Lie splitting', measured: order(lie), expected: near(1, 0.1) },
    {
      quantity: 'order of the unsplit trapezoidal rule',
      measured: order(unsplit),
      expected: near(2, 0.1),
    },
    {
      quantity: 'order of Strang splitting, L-stable',
      measured: order(damped),
      expected: near(2, 0.1),
    },
    {
      quantity: 'error of Strang splitting, trapezoidal, at a step of 0.1',
      measured: strang[4],
      expected: [0.01, Infinity],
    },
    {
      quantity: 'the same at a step of 0.00625',
      measured: strang[last],
      expected: [0, unsplit[last]],
    },
  ];
  return { svg: plotGrid(panels), checks };
}
