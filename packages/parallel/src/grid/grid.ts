import { InputError } from '@gnomon-ode/core';
import { check, isList, type Check } from '@gnomon-ode/core/internal';
import { checkCommunicator, type Communicator } from '../communicator.js';
import type { Message } from '../transport.js';
import { createHalo, type Halo, type HaloOptions } from './halo.js';
import { cutAxes, product } from './partition.js';
import { Region } from './region.js';

/** The options of `cartesianGrid`. */
export interface GridOptions {
  /** The cells along each axis. In a state, the first axis varies fastest. */
  size: readonly number[];
  /** For all axes, or for each. Default `false`. */
  periodic?: boolean | readonly boolean[];
  /** For each axis: a number of ranks, their widths, or `null` to have it chosen. */
  split?: readonly (number | readonly number[] | null)[];
}

/** One side of a box, packed by the program itself. */
export interface GridFace {
  readonly axis: number;
  /** -1 on the low side and 1 on the high. */
  readonly side: -1 | 1;
  /** What the neighbour there gets as its `ghost`. */
  readonly edge: Float64Array;
  readonly ghost: Float64Array;
}

/** One rank's box of a grid that all ranks share. */
export interface Grid {
  /** The index of its first cell along each axis. */
  readonly start: readonly number[];
  /** Its cells along each axis. */
  readonly shape: readonly number[];
  /** Its cells in all. */
  readonly cells: number;
  /** The rank beyond a side, or `undefined` at a wall. */
  neighbour(axis: number, side: -1 | 1): number | undefined;
  /** Fills each `ghost` from the neighbour's `edge`, all at once. Walls are left alone. */
  exchange(faces: readonly GridFace[]): void;
  halo(options?: HaloOptions): Halo;
  /** This box's share of an array over the whole grid. */
  slice(whole: ArrayLike<number>): Float64Array;
  /** On rank 0, every box's array joined into one over the whole grid. Elsewhere `undefined`. */
  gather(own: ArrayLike<number>): Float64Array | undefined;
}

const oneOrEach =
  (entry: Check): Check =>
  (value, field) =>
    (isList(value) ? check.listOf(entry) : entry)(value, field);

const checkGridOptions: Check = check.fields(
  {
    size: check.listOf(check.count),
    periodic: oneOrEach(check.boolean),
    split: check.listOf((value, field) => {
      if (value !== null) oneOrEach(check.count)(value, field);
    }),
  },
  ['size'],
);

const checkHaloOptions: Check = check.fields({
  width: check.count,
  fields: check.count,
  corners: check.boolean,
});

function fieldsOf(values: ArrayLike<number>, cells: number, field: string): number {
  check.expecting('an array of numbers', isList)(values, field);
  if (values.length % cells === 0) return values.length / cells;
  throw new InputError(field, `${values.length} numbers do not divide among ${cells} cells.`);
}

class CartesianGrid implements Grid {
  readonly start: readonly number[];
  readonly shape: readonly number[];
  readonly cells: number;
  /** The low and the high neighbour along each axis. */
  private readonly neighbours: (number | undefined)[][];

  constructor(
    private readonly comm: Communicator,
    private readonly size: readonly number[],
    private readonly cuts: readonly (readonly number[])[],
    periodic: readonly boolean[],
  ) {
    ({ start: this.start, shape: this.shape } = this.boxOf(comm.rank));
    this.cells = product(this.shape);
    const counts = cuts.map(({ length }) => length - 1);
    this.neighbours = this.placeOf(comm.rank).map((here, axis) =>
      [here - 1, here + 1].map((there) => {
        const wrapped = (there + counts[axis]) % counts[axis];
        if (wrapped !== there && !periodic[axis]) return undefined;
        return comm.rank + (wrapped - here) * product(counts.slice(0, axis));
      }),
    );
  }

  neighbour(axis: number, side: -1 | 1): number | undefined {
    if (this.neighbours[axis] === undefined || Math.abs(side) !== 1) {
      const reason = `expected an axis below ${this.size.length} and a side of -1 or 1, got ${axis} and ${side}.`;
      throw new InputError('axis', reason);
    }
    return this.neighbours[axis][side < 0 ? 0 : 1];
  }

  /** One rank may lie on both sides, so low edges go first, and high ghosts come first. */
  exchange(faces: readonly GridFace[]): void {
    const sends: Message[] = [];
    const receives: Message[] = [];
    for (let first = -1; first <= 1; first += 2) {
      for (const { axis, side, edge, ghost } of faces) {
        const rank = this.neighbour(axis, side);
        if (rank === undefined) continue;
        if (side === first) sends.push({ rank, values: edge });
        else receives.push({ rank, values: ghost });
      }
    }
    this.comm.exchange(sends, receives);
  }

  halo(options: HaloOptions = {}): Halo {
    checkHaloOptions(options, 'options');
    const { width = 1 } = options;
    this.cuts.forEach((cuts, axis) => {
      if (cuts.length === 2 && this.neighbour(axis, 1) === undefined) return;
      if (cuts.every((cut, k) => k === 0 || cut - cuts[k - 1] >= width)) return;
      const reason = `a box is narrower than ${width} cells along axis ${axis}. Use fewer ranks there.`;
      throw new InputError('width', reason);
    });
    return createHalo(this, options);
  }

  slice(whole: ArrayLike<number>): Float64Array {
    const fields = fieldsOf(whole, product(this.size), 'whole');
    const region = new Region(this.size, this.start, this.shape, fields);
    return region.pack(whole, new Float64Array(region.length));
  }

  gather(own: ArrayLike<number>): Float64Array | undefined {
    const fields = fieldsOf(own, this.cells, 'own');
    const pieces = this.comm.gather(own);
    if (pieces === undefined) return undefined;
    const whole = new Float64Array(fields * product(this.size));
    pieces.forEach((piece, rank) => {
      const { start, shape } = this.boxOf(rank);
      const region = new Region(this.size, start, shape, fields);
      if (piece.length !== region.length) {
        throw new InputError('own', `rank ${rank} does not give ${fields} numbers for each cell.`);
      }
      region.unpack(piece, whole);
    });
    return whole;
  }

  private placeOf(rank: number): number[] {
    return this.cuts.map(({ length }) => {
      const place = rank % (length - 1);
      rank = Math.floor(rank / (length - 1));
      return place;
    });
  }

  private boxOf(rank: number): Pick<Grid, 'start' | 'shape'> {
    const place = this.placeOf(rank);
    return {
      start: this.cuts.map((cuts, axis) => cuts[place[axis]]),
      shape: this.cuts.map((cuts, axis) => cuts[place[axis] + 1] - cuts[place[axis]]),
    };
  }
}

/** Divides a grid of any dimension into one box for each rank. It sends no message. */
export function cartesianGrid(comm: Communicator, options: GridOptions): Grid {
  checkCommunicator(comm, 'comm');
  checkGridOptions(options, 'options');
  const { periodic = false, split = [] } = options;
  const size = Array.from(options.size);
  if (size.length === 0) throw new InputError('size', 'needs at least one axis.');
  for (const field of ['periodic', 'split'] as const) {
    const given = options[field];
    if (typeof given !== 'object' || given.length === size.length) continue;
    throw new InputError(field, `has ${given.length} entries for ${size.length} axes.`);
  }
  const wraps = typeof periodic === 'boolean' ? size.map(() => periodic) : periodic;
  return new CartesianGrid(comm, size, cutAxes(size, split, comm.size), wraps);
}
