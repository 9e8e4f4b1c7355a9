import type { Derivative, RunContext } from '@gnomon-ode/core';
import { probeSize, toArray } from '@gnomon-ode/core/internal';

/** The rings of neighbours that are traced around a cell. */
const RINGS: number = 4;
/** The last ring that fits into a cubic or square grid has about this many times a cut's cells. */
const RING_PER_CUT: number = 2.8;

/** The number of cells in each of the first rings around the middle cell of the stencil of `f`. */
function ringSizes<V>(
  { space, weights }: RunContext<V>,
  f: Derivative<V>,
  cellSize: number,
  t: number,
  y: V,
  [probe, slope]: readonly [V, V, ...V[]],
): number[] {
  const values = toArray(space, y);
  const shifts = toArray(space, weights).map((weight, i) => probeSize(i) / weight);
  const respond = (): Float64Array => {
    space.write(probe, values);
    f(t, probe, slope);
    return toArray(space, slope);
  };
  // The whole state is moved first, because a nonlinear diffusion may vanish where y is 0 or flat.
  shifts.forEach((shift, i) => (values[i] += shift));
  const centre = respond();
  const reached = new Uint8Array(space.length / cellSize);
  // Not the very middle, which in a grid is the end of a row.
  let ring = [Math.floor(0.437 * reached.length)];
  reached[ring[0]] = 1;
  return Array.from({ length: RINGS }, () => {
    for (const cell of ring) {
      for (let i = cell * cellSize; i < (cell + 1) * cellSize; i++) values[i] += shifts[i];
    }
    ring = [];
    respond().forEach((value, i) => {
      const cell = Math.floor(i / cellSize);
      if (reached[cell] || value === centre[i]) return;
      reached[cell] = 1;
      ring.push(cell);
    });
    return ring.length;
  });
}

/**
 * Estimates how many unknowns it takes to cut the grid of the diffusion `f` in two, which decides
 * the cost of a sparse LU factorisation. It is about one cell in one dimension, a row in two and a
 * plane in three. The rings of neighbours around one cell show which, whatever the numbering.
 */
export function estimateSeparator<V>(
  context: RunContext<V>,
  f: Derivative<V>,
  cellSize: number,
  t: number,
  y: V,
  scratch: readonly [V, V, ...V[]],
): number {
  const cells = context.space.length / cellSize;
  const sizes = ringSizes(context, f, cellSize, t, y, scratch);
  const [first, second, , fourth] = sizes;
  // A cell without neighbours is masked out, and says nothing: assume two dimensions.
  if (first === 0) return cellSize * Math.sqrt(cells);
  if (fourth <= second) return (cellSize * Math.max(...sizes)) / 2;
  const dimensions = 1 + Math.log2(fourth / second);
  const lastRing = fourth * ((cells * dimensions) / (RINGS * fourth)) ** (1 - 1 / dimensions);
  return (cellSize * Math.min(cells, lastRing)) / RING_PER_CUT;
}
