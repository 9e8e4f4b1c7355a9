import { contours } from 'd3-contour';

export type Range = readonly [number, number];

/** A grid of points over a rectangle. It overhangs by one point, so that a frame hides its edge. */
export class Plane {
  /** The coordinates of every point, row after row. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;

  constructor(
    readonly x: Range,
    readonly y: Range,
    private readonly columns: number,
    private readonly rows: number,
  ) {
    const length = columns * rows;
    this.xs = Float64Array.from({ length }, (_, k) => Plane.place(x, columns, k % columns));
    this.ys = Float64Array.from({ length }, (_, k) =>
      Plane.place(y, rows, Math.floor(k / columns)),
    );
  }

  private static place([from, to]: Range, count: number, index: number): number {
    return from + ((index - 1) * (to - from)) / (count - 3);
  }

  /** The boundary of the region where `margins` is positive. NaN separates its closed curves. */
  outline(margins: ArrayLike<number>): { x: number[]; y: number[] } {
    const { coordinates } = contours()
      .size([this.columns, this.rows])
      .contour(Array.from(margins), 0);
    const points = coordinates.flat().flatMap((ring) => [...ring, [NaN, NaN]]);
    // d3 puts the value with index i at i + 1/2.
    return {
      x: points.map(([i]) => Plane.place(this.x, this.columns, i - 0.5)),
      y: points.map(([, j]) => Plane.place(this.y, this.rows, j - 0.5)),
    };
  }
}
