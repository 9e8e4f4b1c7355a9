import {
  invertAt,
  isUsablePivot,
  magnitudeAt,
  scaleAt,
  subtractDot,
  subtractMultiple,
  swapRanges,
} from './arithmetic.js';
import { PIVOT_THRESHOLD, type Width, type Workspace } from './workspace.js';

/** The kernels in plain loops, for where there is no WebAssembly. */
export class PlainWorkspace implements Workspace {
  readonly data: Float64Array;
  readonly pivots: Int32Array;

  constructor(
    entries: number,
    pivots: number,
    private readonly width: Width,
  ) {
    this.data = new Float64Array(entries * width);
    this.pivots = new Int32Array(pivots);
  }

  eliminate(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    columns: number,
    candidates: number,
  ): number {
    const { data, width } = this;
    const step = stride * width;
    for (let k = from; k < to; k++) {
      const top = (at + k * stride) * width;
      const pivot = top + k * width;
      let best = k;
      let largest = 0;
      for (let i = k; i < rows; i++) {
        const magnitude = magnitudeAt(data, pivot + (i - k) * step, width);
        if (i >= candidates && PIVOT_THRESHOLD * magnitude > largest) return k;
        if (i < candidates && magnitude > largest) {
          best = i;
          largest = magnitude;
        }
      }
      if (!isUsablePivot(largest)) return k;
      this.pivots[k] = best;
      if (best !== k) swapRanges(data, top, top + (best - k) * step, columns * width);
      invertAt(data, pivot, width);
      for (let i = k + 1, p = pivot + step; i < rows; i++, p += step) {
        scaleAt(data, p, data, pivot, width);
        subtractMultiple(data, p + width, p, pivot + width, to - k - 1, width);
      }
    }
    return to;
  }

  update(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    left: number,
    right: number,
  ): void {
    const { data, width } = this;
    for (let i = from + 1; i < rows; i++) {
      const row = at + i * stride;
      for (let k = from; k < Math.min(i, to); k++) {
        const source = (at + k * stride + left) * width;
        subtractMultiple(
          data,
          (row + left) * width,
          (row + k) * width,
          source,
          right - left,
          width,
        );
      }
    }
  }

  subtractProduct(
    at: number,
    stride: number,
    rows: number,
    columns: number,
    x: number,
    y: number,
  ): void {
    const { data, width } = this;
    for (let i = 0; i < rows; i++) {
      subtractDot(
        data,
        (at + i * stride) * width,
        data,
        x * width,
        columns,
        (y + i) * width,
        width,
      );
    }
  }

  forward(at: number, stride: number, count: number, x: number): void {
    for (let i = 1; i < count; i++) this.subtractProduct(at + i * stride, stride, 1, i, x, x + i);
  }

  backward(at: number, stride: number, count: number, columns: number, x: number): void {
    const { data, width } = this;
    for (let i = count - 1; i >= 0; i--) {
      const diagonal = at + i * stride + i;
      this.subtractProduct(diagonal + 1, stride, 1, columns - i - 1, x + i + 1, x + i);
      scaleAt(data, (x + i) * width, data, diagonal * width, width);
    }
  }

  release(): void {
    // The garbage collector does it.
  }
}
