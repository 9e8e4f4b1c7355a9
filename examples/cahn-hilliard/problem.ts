import type { Problem } from 'gnomon-ode';
import { addDiffusion, addStencil, derivativeStencils } from '../nonlinear-diffusion/stencils.js';

const LAST: number = 127;

/** They crowd round the interface at x = 0. */
export const NODES: readonly number[] = Array.from({ length: LAST + 1 }, (_, i) => {
  const xi = (2 * i - LAST) / LAST;
  return 20 * Math.sign(xi) * Math.abs(xi) ** 1.5;
});

/**
 * y_t = (y³ − y − ε² y_xx)_xx from y = tanh x (Ding, 2025), written as G y with
 * G = ∂(3y² − 1)∂ − ε²∂⁴. Four boundary rows set the slope and the flux to zero at both ends.
 *
 * @param diffusivity The derivative of the bulk potential y³ − y.
 */
export function cahnHilliard(
  epsilon: number = 1,
  diffusivity: (y: number) => number = (y) => 3 * y * y - 1,
): Problem {
  const [D1, D3, D4] = [1, 3, 4].map((order) => derivativeStencils(NODES, order));
  const ends = [
    [0, 1],
    [LAST, LAST - 1],
  ];
  return {
    y0: NODES.map(Math.tanh),
    tspan: [0, 1],
    matrix(_t, y, G) {
      for (let i = 2; i <= LAST - 2; i++) {
        addStencil(G, i, -(epsilon ** 2), D4[i]);
        addDiffusion(G, i, D1, y, diffusivity);
      }
    },
    sparsity: { band: [4, 4] },
    boundaryRows: {
      rows: ends.flat(),
      matrix(_t, y, C) {
        for (const [end, next] of ends) {
          addStencil(C, end, 1, D1[end]);
          addStencil(C, next, -(epsilon ** 2), D3[end]);
          addStencil(C, next, diffusivity(y[end]), D1[end]);
        }
      },
    },
  };
}
