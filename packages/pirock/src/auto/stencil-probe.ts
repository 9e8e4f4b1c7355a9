import type { Derivative, RunContext } from '@gnomon-ode/core';
import { probeSize, toArray } from '@gnomon-ode/core/internal';

/** The rings of neighbours that are traced around a cell. */
const RINGS: number = 4;
/** The ring that would fill a square or cubic grid has about this many times the cells of a cut. */
const RING_PER_CUT: number = 2.8;
/** Where the rings begin. The very middle of a grid is the end of a row. */
const CENTRE: number = 0.437;
/** An unknown is moved by this many tolerances, plus this fraction of itself to outdo rounding. */
const SHIFT: number = 1e-4;
const LEAST_SHIFT: number = 1e-12;

/** Learns the outline of a diffusion's stencil from five evaluations near one state. */
export class StencilProbe<V> {
  private readonly values: Float64Array;

  private readonly shifts: Float64Array;
  private readonly unchanged: Float64Array;

  constructor(
    private readonly context: RunContext<V>,
    private readonly diffusion: Derivative<V>,
    private readonly t: number,
    y: V,
    private readonly scratch: readonly [V, V, ...V[]],
  ) {
    const { space, weights } = context;
    const values = (this.values = toArray(space, y));
    const shifts = (this.shifts = toArray(space, weights));
    // The whole state is moved first, because a diffusion may vanish where y is 0 or flat.
    for (let i = 0; i < values.length; i++) {
      const size = SHIFT / shifts[i] + LEAST_SHIFT * Math.abs(values[i]);
      shifts[i] = size * probeSize(i + (space.offset ?? 0));
      values[i] += shifts[i];
    }
    this.unchanged = this.respond();
  }

  /** The fraction of the unknowns that the diffusion leaves alone. */
  immobileFraction(): number {
    const { space } = this.context;
    const [marks] = this.scratch;
    space.write(
      marks,
      this.unchanged.map((slope) => (slope === 0 ? 1 : 0)),
    );
    return space.dot(marks, marks) / space.globalLength;
  }

  /**
   * Estimates how many unknowns it takes to cut the grid in two, which decides the cost of a sparse
   * LU factorisation. It is about one cell in one dimension, a row in two and a plane in three. The
   * rings of neighbours around one cell show which, whatever the numbering.
   */
  separator(cellSize: number): number {
    const cells = this.values.length / cellSize;
    const sizes = this.ringSizes(cellSize);
    const [first, second, , fourth] = sizes;
    // A cell without neighbours is masked out, and says nothing: assume two dimensions.
    if (first === 0) return cellSize * Math.sqrt(cells);
    if (fourth <= second) return (cellSize * Math.max(...sizes)) / 2;
    const dimensions = 1 + Math.log2(fourth / second);
    const lastRing = fourth * ((cells * dimensions) / (RINGS * fourth)) ** (1 - 1 / dimensions);
    return (cellSize * Math.min(cells, lastRing)) / RING_PER_CUT;
  }

  /** Each ring holds the cells whose diffusion changes when those of the ring before are moved. */
  private ringSizes(cellSize: number): number[] {
    const { values, shifts, unchanged } = this;
    const reached = new Uint8Array(Math.ceil(values.length / cellSize));
    let ring = [Math.floor(CENTRE * reached.length)];
    reached[ring[0]] = 1;
    return Array.from({ length: RINGS }, () => {
      for (const cell of ring) {
        for (let i = cell * cellSize; i < (cell + 1) * cellSize; i++) values[i] += shifts[i];
      }
      const slopes = this.respond();
      ring = [];
      for (let i = 0; i < slopes.length; i++) {
        const cell = Math.floor(i / cellSize);
        if (Object.is(slopes[i], unchanged[i]) || reached[cell]) continue;
        reached[cell] = 1;
        ring.push(cell);
      }
      return ring.length;
    });
  }

  private respond(): Float64Array {
    const { space } = this.context;
    const [probe, slope] = this.scratch;
    space.write(probe, this.values);
    this.diffusion(this.t, probe, slope);
    return toArray(space, slope);
  }
}
