/** How many cells the derivative reaches to each side. */
const REACH: number = 3;
const SPAN: number = 2 * REACH + 1;

/** One direction of the grid. Arrays over the grid hold `width` numbers a cell. */
export class Axis {
  private readonly neighbours: Int32Array;

  /** @param shift The cell that lies `by` cells along the axis. */
  constructor(
    private readonly cells: number,
    readonly spacing: number,
    shift: (cell: number, by: number) => number,
  ) {
    this.neighbours = Int32Array.from({ length: SPAN * cells }, (_, k) =>
      shift(Math.floor(k / SPAN), (k % SPAN) - REACH),
    );
  }

  neighbour(cell: number, by: number): number {
    return this.neighbours[SPAN * cell + REACH + by];
  }

  /** Adds the centred derivative of sixth order. Those of the two axes commute, so ∇·∇× is 0. */
  addDerivative(f: Float64Array, width: number, out: Float64Array): void {
    const { neighbours, cells } = this;
    const far = 1 / (60 * this.spacing);
    for (let cell = 0; cell < cells; cell++) {
      const row = SPAN * cell;
      const here = width * cell;
      const back3 = width * neighbours[row];
      const back2 = width * neighbours[row + 1];
      const back1 = width * neighbours[row + 2];
      const on1 = width * neighbours[row + 4];
      const on2 = width * neighbours[row + 5];
      const on3 = width * neighbours[row + 6];
      for (let k = 0; k < width; k++) {
        const inner = 45 * (f[on1 + k] - f[back1 + k]) - 9 * (f[on2 + k] - f[back2 + k]);
        out[here + k] += far * (inner + (f[on3 + k] - f[back3 + k]));
      }
    }
  }
}

/** The flux through a wall that this derivative implies, as weights of the three nearest cells. */
export const WALL_WEIGHTS: readonly number[] = [67 / 60, -8 / 60, 1 / 60];

/** In metres. y runs across the current sheet, and z along it. */
export interface Box {
  readonly width: number;
  readonly height: number;
}

/** Some of the rows of the grid, with copies of `ghosts` more rows on each side. */
export interface Slab {
  readonly rows: number;
  readonly ghosts: number;
}

/**
 * A slab of the ny × nz grid, by default all of it. Cell i of its row j is number j ny + i.
 * It is periodic in z, and open in y, where indices are clamped.
 */
export class Grid {
  /** The number of cells, ghosts included. */
  readonly cells: number;
  /** The cells that are not ghosts run from `first` up to, but not including, `end`. */
  readonly first: number;
  readonly end: number;
  readonly y: Axis;
  readonly z: Axis;

  constructor(
    readonly ny: number,
    readonly nz: number,
    readonly box: Box,
    slab: Slab = { rows: nz, ghosts: 0 },
  ) {
    this.first = ny * slab.ghosts;
    this.end = this.first + ny * slab.rows;
    const cells = (this.cells = this.end + this.first);
    this.y = new Axis(cells, box.width / ny, (cell, by) => {
      const i = cell % ny;
      return cell - i + Math.min(Math.max(i + by, 0), ny - 1);
    });
    const alongZ = (cell: number, by: number): number => (cell + by * ny + REACH * cells) % cells;
    this.z = new Axis(cells, box.height / nz, alongZ);
  }

  array(width: number): Float64Array {
    return new Float64Array(width * this.cells);
  }

  /** out = ∂f/∂y + ∂g/∂z. */
  divergence(f: Float64Array, g: Float64Array, width: number, out: Float64Array): void {
    out.fill(0);
    this.y.addDerivative(f, width, out);
    this.z.addDerivative(g, width, out);
  }
}

/** Writes the two fluxes whose divergence is ∇×w, for fields that do not depend on x. */
export function writeCurlFluxes(
  alongY: Float64Array,
  alongZ: Float64Array,
  at: number,
  wx: number,
  wy: number,
  wz: number,
): void {
  alongY[at] = wz;
  alongY[at + 2] = -wx;
  alongZ[at] = -wy;
  alongZ[at + 1] = wx;
}
