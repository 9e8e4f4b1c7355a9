import type { Matrix } from '@gnomon-ode/core';
import { SMALL_SYSTEM } from '../front/translate.js';

/** The solvers' own matrices, which keep their entries in one array. */
interface StoredMatrix extends Matrix {
  readonly values: Float64Array;
  /** The index of an entry in `values`, or −1. */
  position(row: number, column: number): number;
}

/** Copies entries in the order of a pattern into matrices, straight to their storage if it can. */
export class BulkFill {
  readonly entries: Float64Array;
  private readonly places: WeakMap<Matrix, Int32Array | null> = new WeakMap();
  /** For a small matrix, looking it up would take longer than filling it. */
  private lastMatrix: Matrix | undefined = undefined;
  private lastPlaces: Int32Array | null = null;

  constructor(private readonly pattern: readonly (readonly number[])[]) {
    this.entries = new Float64Array(pattern.reduce((total, row) => total + row.length, 0));
  }

  copyTo(matrix: Matrix): void {
    const { entries } = this;
    let places = matrix === this.lastMatrix ? this.lastPlaces : this.places.get(matrix);
    if (places === undefined)
      this.places.set(matrix, (places = this.placesIn(matrix as StoredMatrix)));
    if (matrix !== this.lastMatrix && matrix.size <= SMALL_SYSTEM)
      [this.lastMatrix, this.lastPlaces] = [matrix, places];
    if (places === null)
      return this.forEachEntry((row, column, k) => matrix.set(row, column, entries[k]));
    const { values } = matrix as StoredMatrix;
    for (let k = 0; k < places.length; k++) values[places[k]] = entries[k];
  }

  private placesIn(matrix: StoredMatrix): Int32Array | null {
    if (typeof matrix.position !== 'function' || !(matrix.values instanceof Float64Array))
      return null;
    const places = new Int32Array(this.entries.length);
    this.forEachEntry((row, column, k) => (places[k] = matrix.position(row, column)));
    return places.includes(-1) ? null : places;
  }

  private forEachEntry(visit: (row: number, column: number, k: number) => void): void {
    let k = 0;
    this.pattern.forEach((columns, row) => columns.forEach((column) => visit(row, column, k++)));
  }
}
