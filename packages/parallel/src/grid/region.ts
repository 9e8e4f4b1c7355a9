import { product } from './partition.js';

/** The steps between neighbouring cells along each axis of an array. The first varies fastest. */
export function stridesOf(shape: readonly number[], fields: number): number[] {
  return shape.map((_, axis) => fields * product(shape.slice(0, axis)));
}

/** A box of cells inside a larger array, as runs of neighbouring numbers. */
export class Region {
  /** The numbers in it. */
  readonly length: number;
  private readonly run: number;
  private readonly starts: Float64Array;

  /** @param within The shape of the array. */
  constructor(
    within: readonly number[],
    start: readonly number[],
    shape: readonly number[],
    fields: number,
  ) {
    const strides = stridesOf(within, fields);
    this.run = fields * shape[0];
    this.length = fields * product(shape);
    this.starts = Float64Array.from({ length: product(shape.slice(1)) }, (_, line) => {
      let at = start[0] * fields;
      for (let axis = 1; axis < shape.length; axis++) {
        at += (start[axis] + (line % shape[axis])) * strides[axis];
        line = Math.floor(line / shape[axis]);
      }
      return at;
    });
  }

  /** Copies the region of `array` into `packed`. */
  pack(array: ArrayLike<number>, packed: Float64Array): Float64Array {
    const { starts, run } = this;
    for (let line = 0, to = 0; line < starts.length; line++) {
      for (let from = starts[line], end = from + run; from < end;) packed[to++] = array[from++];
    }
    return packed;
  }

  /** Copies `packed` into the region of `array`. */
  unpack(packed: ArrayLike<number>, array: Float64Array): void {
    const { starts, run } = this;
    for (let line = 0, from = 0; line < starts.length; line++) {
      for (let to = starts[line], end = to + run; to < end;) array[to++] = packed[from++];
    }
  }
}
