import type { Problem, TermFunction } from 'gnomon-ode';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';
import { sod } from '../../../../examples/sod/problem.js';

/** Two species in a closed square or cube of `side` cells a side, from a blob of both. */
function box(
  dimensions: number,
  side: number,
  diffusivities: readonly [number, number],
  start: (blob: number) => [number, number],
): Required<Pick<Problem, 'y0' | 'cellSize' | 'diffusion'>> {
  const strides = Array.from({ length: dimensions }, (_, d) => side ** d);
  const y0 = Array.from({ length: side ** dimensions }, (_, cell) => {
    const offsets = strides.map(
      (stride) => ((Math.floor(cell / stride) % side) + 0.5) / side - 0.4,
    );
    return start(Math.exp(-30 * Math.hypot(...offsets) ** 2));
  }).flat();
  const [first, second] = diffusivities.map((value) => value * side * side);
  const diffusion: TermFunction = (_t, y, out) => {
    for (const stride of strides) {
      const gap = 2 * stride;
      for (let block = 0; block < y.length; block += gap * side) {
        for (let k = block; k < block + gap * (side - 1); k++) {
          const flux = (k % 2 === 0 ? first : second) * (y[k + gap] - y[k]);
          out[k] += flux;
          out[k + gap] -= flux;
        }
      }
    }
  };
  return { y0, cellSize: 2, diffusion };
}

/** A diffusing species that binds quickly to immobile sites. */
export function bindingInBox(dimensions: number, side: number): Problem {
  return {
    ...box(dimensions, side, [1, 0], (c) => [c, (2 * c) / (1 + c)]),
    tspan: [0, 0.1],
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        out[k + 1] = 1e6 * (y[k] * (2 - y[k + 1]) - y[k + 1]);
        out[k] = -out[k + 1];
      }
    },
  };
}

/** An autocatalytic front, whose reaction is not stiff. */
export function frontInBox(dimensions: number, side: number): Problem {
  return {
    ...box(dimensions, side, [0.02, 0.05], (blob) => [blob, 1 - blob]),
    tspan: [0, 0.5],
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        out[k] = 40 * y[k] * y[k] * y[k + 1];
        out[k + 1] = -out[k];
      }
    },
  };
}

/** Grids on which a factorisation is expensive or of no use, so that the explicit methods have their chance. */
export const largeGrids: Record<string, Problem> = {
  'stiff Brusselator, 64²': brusselator2d({ size: 64, case: 'stiff' }),
  'Brusselator with advection, 48²': brusselator2d({ size: 48, case: 'combined' }),
  'advective Brusselator, 48²': brusselator2d({ size: 48, case: 'advective' }),
  'shock tube': sod(),
  'binding, 48²': bindingInBox(2, 48),
  'front, 64²': frontInBox(2, 64),
  'binding, 14³': bindingInBox(3, 14),
  'front, 14³': frontInBox(3, 14),
};
