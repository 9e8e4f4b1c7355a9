import type { Matrix } from 'gnomon-ode';

/** One row of a derivative matrix: its weights, which start at the column `first`. */
export interface Stencil {
  readonly first: number;
  readonly weights: readonly number[];
}

const WIDTH: number = 5;

/** The derivative of this order of the quartic through five nodes, centred where there is room. */
export function derivativeStencils(nodes: readonly number[], order: number): Stencil[] {
  return nodes.map((centre, i) => {
    const first = Math.min(Math.max(i - 2, 0), nodes.length - WIDTH);
    const near = nodes.slice(first, first + WIDTH);
    const weights = near.map((node) => {
      // The derivatives at the centre of this node's Lagrange polynomial, a factor at a time.
      let derivatives = [1, 0, 0, 0, 0];
      for (const other of near.filter((x) => x !== node)) {
        derivatives = derivatives.map(
          (value, k, all) => (value * (centre - other) + k * (all[k - 1] ?? 0)) / (node - other),
        );
      }
      return derivatives[order];
    });
    return { first, weights };
  });
}

/** Adds a multiple of a stencil to a row. */
export function addStencil(G: Matrix, row: number, factor: number, stencil: Stencil): void {
  const { first, weights } = stencil;
  for (let k = 0; k < WIDTH; k++) G.add(row, first + k, factor * weights[k]);
}

/** Adds the operator (a(y) y_x)_x to a row, for the first derivative `D`. */
export function addDiffusion(
  G: Matrix,
  row: number,
  D: readonly Stencil[],
  y: Float64Array,
  diffusivity: (y: number) => number,
): void {
  const { first, weights } = D[row];
  for (let k = 0; k < WIDTH; k++) {
    addStencil(G, row, weights[k] * diffusivity(y[first + k]), D[first + k]);
  }
}
