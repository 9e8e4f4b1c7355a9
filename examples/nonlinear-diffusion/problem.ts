import type { Problem } from 'gnomon-ode';
import { addDiffusion, addStencil, derivativeStencils, type Stencil } from './stencils.js';

const LAST: number = 128;

/** Both ends of the period are nodes. */
export const NODES: readonly number[] = Array.from(
  { length: LAST + 1 },
  (_, i) => Math.PI * ((2 * i) / LAST - 1),
);

/**
 * y_t = ((1 + κy²) y_x)_x + source(t) cos x, periodic, from y = 0 (Ding, 2025). Two boundary rows
 * join the ends, and G stays a band.
 */
export function nonlinearDiffusion(
  kappa: number = 1,
  source: (t: number) => number = Math.sin,
): Problem {
  const D: Stencil[] = derivativeStencils(NODES, 1);
  const shape = NODES.map(Math.cos);
  const diffusivity = (y: number): number => 1 + kappa * y * y;
  return {
    y0: NODES.map(() => 0),
    tspan: [0, 1],
    explicit(t, _y, ydot) {
      const strength = source(t);
      for (let i = 0; i <= LAST; i++) ydot[i] = strength * shape[i];
    },
    matrix(_t, y, G) {
      for (let i = 1; i < LAST; i++) addDiffusion(G, i, D, y, diffusivity);
    },
    sparsity: { band: [5, 5] },
    boundaryRows: {
      rows: [0, LAST],
      matrix(_t, _y, C) {
        C.set(0, 0, 1);
        C.set(0, LAST, -1);
        addStencil(C, LAST, 1, D[0]);
        addStencil(C, LAST, -1, D[LAST]);
      },
    },
  };
}

/** The steady state under the source cos x: the real root of y + κy³/3 = cos x. */
export function steadyDiffusion(kappa: number): number[] {
  const root = Math.sqrt(kappa);
  return NODES.map((x) => (2 / root) * Math.sinh(Math.asinh(1.5 * root * Math.cos(x)) / 3));
}
