import type { Matrix } from 'gnomon-ode/core';

/** The rows of the global grid that one process holds. */
export interface Box {
  readonly firstRow: number;
  readonly rows: number;
}

/** Writes the row before the box into `below`, and the row after it into `above`. */
export type GhostFiller = (y: Float64Array, below: Float64Array, above: Float64Array) => void;

/** The weights of a five-point stencil. */
export interface Stencil {
  readonly centre: number;
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

/** One stencil for u and one for v. */
export type Stencils = readonly [u: Stencil, v: Stencil];

/** The ghost rows of a box that is the whole periodic grid. */
export function wrapRows(y: Float64Array, below: Float64Array, above: Float64Array): void {
  const lastRow = y.length - below.length;
  for (let k = 0; k < below.length; k++) {
    below[k] = y[lastRow + k];
    above[k] = y[k];
  }
}

/** Both fields of the row at `y[row]`, which lies between its neighbours, into `out[to]`. */
function applyToRow(
  stencils: Stencils,
  y: Float64Array,
  row: number,
  width: number,
  out: Float64Array,
  to: number,
): void {
  const { centre: uc, west: uw, east: ue, south: us, north: un } = stencils[0];
  const { centre: vc, west: vw, east: ve, south: vs, north: vn } = stencils[1];
  const end = row + width;
  let uWest = y[end - 2];
  let vWest = y[end - 1];
  let u = y[row];
  let v = y[row + 1];
  for (let k = row; k < end; k += 2, to += 2) {
    const east = k + 2 < end ? k + 2 : row;
    const uEast = y[east];
    const vEast = y[east + 1];
    out[to] = uc * u + uw * uWest + ue * uEast + us * y[k - width] + un * y[k + width];
    out[to + 1] = vc * v + vw * vWest + ve * vEast + vs * y[k + 1 - width] + vn * y[k + 1 + width];
    uWest = u;
    vWest = v;
    u = uEast;
    v = vEast;
  }
}

/** A box of whole rows of a periodic square grid, with (u, v) interleaved. */
export class Grid {
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly strip: Float64Array;

  constructor(
    readonly size: number,
    readonly box: Box,
    private readonly fillGhostRows: GhostFiller,
  ) {
    this.below = new Float64Array(2 * size);
    this.above = new Float64Array(2 * size);
    this.strip = new Float64Array(6 * size);
  }

  /** Applies the stencils to `y`. */
  apply(stencils: Stencils, y: Float64Array, out: Float64Array): void {
    const width = this.below.length;
    const last = y.length - width;
    this.fillGhostRows(y, this.below, this.above);
    for (let row = 0; row <= last; row += width) {
      if (row > 0 && row < last) applyToRow(stencils, y, row, width, out, row);
      else this.applyToEdge(stencils, y, row, out);
    }
  }

  /** Adds the matrix of the stencils, less what reaches into other boxes. */
  addMatrix(stencils: Stencils, matrix: Matrix): void {
    for (let k = 0; k < 2 * this.size * this.box.rows; k++) {
      const { centre, west, east, south, north } = stencils[k % 2];
      const below = this.neighbour(k, 0, -1);
      const above = this.neighbour(k, 0, 1);
      matrix.add(k, k, centre);
      matrix.add(k, this.neighbour(k, -1, 0), west);
      matrix.add(k, this.neighbour(k, 1, 0), east);
      if (below >= 0) matrix.add(k, below, south);
      if (above >= 0) matrix.add(k, above, north);
    }
  }

  /** The columns of each row of that matrix, with the other field of the same cell if `coupled`. */
  pattern(coupled: boolean): number[][] {
    return Array.from({ length: 2 * this.size * this.box.rows }, (_, k) => {
      const across = [this.neighbour(k, -1, 0), this.neighbour(k, 1, 0)];
      const along = [this.neighbour(k, 0, -1), this.neighbour(k, 0, 1)];
      const columns = new Set([k, coupled ? k ^ 1 : k, ...across, ...along]);
      return [...columns].filter((column) => column >= 0).sort((a, b) => a - b);
    });
  }

  /** The first or last row of the box, gathered into one strip with its neighbours. */
  private applyToEdge(stencils: Stencils, y: Float64Array, row: number, out: Float64Array): void {
    const { strip } = this;
    const width = this.below.length;
    const next = row + width;
    strip.set(row > 0 ? y.subarray(row - width, row) : this.below);
    strip.set(y.subarray(row, next), width);
    strip.set(next < y.length ? y.subarray(next, next + width) : this.above, 2 * width);
    applyToRow(stencils, strip, width, width, out, row);
  }

  /** The index of the same field in a neighbouring cell, or -1 if another box holds it. */
  private neighbour(k: number, di: number, dj: number): number {
    const { size } = this;
    const cell = k >> 1;
    const i = ((cell % size) + di + size) % size;
    const j = (Math.floor(cell / size) + dj + size) % size;
    return j < this.box.rows ? 2 * (j * size + i) + (k % 2) : -1;
  }
}
