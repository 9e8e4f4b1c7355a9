import { InputError } from '@gnomon-ode/core';
import type { Grid, GridFace } from './grid.js';
import { product } from './partition.js';
import { Region, stridesOf } from './region.js';

/** The options of `grid.halo`. */
export interface HaloOptions {
  /** The layers of ghost cells. Default 1. */
  width?: number;
  /** The numbers in each cell, side by side. Default 1. */
  fields?: number;
  /** Fill the ghosts at edges and corners too, which takes one exchange for each axis. */
  corners?: boolean;
}

/** A copy of a rank's box, with ghost cells around it. */
export interface Halo {
  /** Where the first cell of the box lies in the padded array. */
  readonly origin: number;
  /** From one cell of that array to the next, along each axis. */
  readonly strides: readonly number[];
  /**
   * Copies `y` into the padded array, fills the ghosts from the neighbours, and returns the array,
   * which is always the same. Ghosts beyond a wall keep what was last written there: at first 0.
   */
  fill(y: Float64Array): Float64Array;
}

interface Side extends GridFace {
  readonly inside: Region;
  readonly outside: Region;
}

export function createHalo(grid: Grid, options: HaloOptions): Halo {
  const { width = 1, fields = 1, corners = false } = options;
  const { shape } = grid;
  const outer = shape.map((cells) => cells + 2 * width);
  const padded = new Float64Array(fields * product(outer));
  const strides = stridesOf(outer, fields);
  const first = shape.map(() => width);
  const interior = new Region(outer, first, shape, fields);

  const sidesOf = (axis: number): Side[] => {
    // The ghosts of the earlier axes go along, and so reach the diagonal neighbours.
    const widened = (other: number): boolean => corners && other < axis;
    const extent = shape.map((cells, k) => (k === axis ? width : widened(k) ? outer[k] : cells));
    const layersFrom = (layer: number): Region => {
      const start = shape.map((_, k) => (k === axis ? layer : widened(k) ? 0 : width));
      return new Region(outer, start, extent, fields);
    };
    const open = ([-1, 1] as const).filter((side) => grid.neighbour(axis, side) !== undefined);
    return open.map((side) => {
      const inside = layersFrom(side < 0 ? width : shape[axis]);
      const outside = layersFrom(side < 0 ? 0 : width + shape[axis]);
      const [edge, ghost] = [new Float64Array(inside.length), new Float64Array(inside.length)];
      return { axis, side, inside, outside, edge, ghost };
    });
  };
  const byAxis = shape.map((_, axis) => sidesOf(axis));
  const rounds = corners ? byAxis : [byAxis.flat()];

  return {
    origin: strides.reduce((sum, stride) => sum + width * stride, 0),
    strides,
    fill(y) {
      if (y.length !== interior.length) {
        const reason = `expected ${fields} numbers for each of ${grid.cells} cells, got ${y.length}.`;
        throw new InputError('y', reason);
      }
      interior.unpack(y, padded);
      for (const sides of rounds) {
        for (const { inside, edge } of sides) inside.pack(padded, edge);
        grid.exchange(sides);
        for (const { outside, ghost } of sides) outside.unpack(ghost, padded);
      }
      return padded;
    },
  };
}
