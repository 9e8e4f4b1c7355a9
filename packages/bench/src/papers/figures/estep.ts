/**
 * The example of Estep et al. (2008), u' = u² − λu with λ = 2 and u(0) = 1. The solution decays, but
 * a splitting blows up once its reaction is solved accurately enough.
 */
import { IntegrationError, solve, type Options } from 'gnomon-ode';
import { linePlot, type Series } from 'gnomon-ode/plots';
import { near, type Figure } from './figure.js';

const LAMBDA: number = 2;
const STEP: number = 0.6;
const STEPS: number = 50;
/** From here, the reaction alone blows up within a step of 0.25 or more. */
const LOST: number = 4;

/** Lie splitting: the reaction, and then a backward Euler step of the decay. It ends once lost. */
function split(h: number, reaction: Options): { x: number[]; y: number[]; lost: boolean } {
  const [x, y] = [[0], [1]];
  const options: Options = {
    method: 'lie-trotter',
    fixedStep: h,
    parts: [reaction, { method: 'backward-euler', fixedStep: h }],
    onWarning: () => {},
    onStep(t, [u]) {
      x.push(t);
      y.push(u);
    },
  };
  try {
    solve(
      { y0: [1], tspan: [0, STEPS * h], parts: [(_t, [u]) => [u * u], (_t, [u]) => [-LAMBDA * u]] },
      options,
    );
    return { x, y, lost: y.some((u) => u > LOST) };
  } catch (error) {
    if (error instanceof IntegrationError) return { x, y, lost: true };
    throw error;
  }
}

/**
 * The step above which the splitting blows up, with an accurate reaction. The step then maps
 * w = 1/u to (w − h)(1 + λh), whose fixed point 1/λ + h repels: so the limit is 1/u(0) − 1/λ.
 */
export function criticalStep(): number {
  let [stable, unstable] = [0.3, 0.9];
  while (unstable - stable > 1e-5) {
    const h = (stable + unstable) / 2;
    if (split(h, { method: 'dop853', rtol: 1e-10, atol: 1e-12 }).lost) unstable = h;
    else stable = h;
  }
  return stable;
}

export function estepFigure(): Figure {
  const times = Array.from({ length: 201 }, (_, k) => k / 20);
  const exact = times.map((t) => LAMBDA / (1 + (LAMBDA - 1) * Math.exp(LAMBDA * t)));
  const runs = [1, 5, 10].map((substeps): Series => {
    const { x, y } = split(STEP, { method: 'forward-euler', fixedStep: STEP / substeps });
    const name = `${substeps} reaction step${substeps > 1 ? 's' : ''}`;
    return { name, x, y: y.map((u) => Math.min(u, 10 * LOST)), markers: true };
  });
  const svg = linePlot({
    title: "Lie splitting of u' = u² − 2u, with steps of 0.6",
    x: { label: 't', domain: [0, 10] },
    y: { label: 'u', domain: [0, 3] },
    series: [...runs, { name: 'exact', x: times, y: exact, color: '#111827' }],
  });
  const check = {
    quantity: 'step above which it blows up',
    measured: criticalStep(),
    expected: near(1 - 1 / LAMBDA, 1e-3),
  };
  return { svg, checks: [check] };
}
