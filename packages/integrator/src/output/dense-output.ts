import type { Archive } from '@gnomon-ode/core';
import { persistRows } from '../checkpoint/archive.js';
import type { Run } from '../run/run.js';

/** The Chebyshev-Lobatto node `j` of `degree`, on [0, 1]. */
function node(j: number, degree: number): number {
  return (1 - Math.cos((Math.PI * j) / degree)) / 2;
}

interface Piece {
  readonly from: number;
  readonly to: number;
  /** The states at the nodes, one after another. */
  readonly samples: Float64Array;
}

/** Every step's interpolant, kept as samples, which works alike for any stepper. */
export class DenseOutput {
  private pieces: Piece[] = [];

  constructor(
    private readonly length: number,
    private readonly direction: number,
    private readonly clip: ((values: Float64Array) => Float64Array) | undefined,
  ) {}

  /** Keeps the stretch from where the run has arrived to its horizon. */
  add<V>(run: Run<V>, reserve: (states: number) => void): void {
    const { length } = this;
    const { last } = run.loop;
    let theta = (run.reached - last.from) / (last.to - last.from);
    for (let from = run.reached; from !== run.horizon;) {
      theta = last.pieceEnd(theta);
      const end = last.timeAt(theta);
      const to = (run.horizon - end) * this.direction > 0 ? end : run.horizon;
      if ((to - from) * this.direction <= 0) continue;
      const degree = Math.max(1, last.interpolant().degree);
      reserve(degree + 1);
      const samples = new Float64Array((degree + 1) * length);
      for (let j = 0; j <= degree; j++) {
        const t = j === degree ? to : from + node(j, degree) * (to - from);
        run.interpolate(t, samples.subarray(j * length, (j + 1) * length));
      }
      this.pieces.push({ from, to, samples });
      from = to;
    }
  }

  /** The state at a time that the pieces cover. */
  at(t: number): Float64Array {
    const state = this.barycentric(t);
    return this.clip?.(state) ?? state;
  }

  private barycentric(t: number): Float64Array {
    const { length } = this;
    const { from, to, samples } = this.pieceAt(t);
    const degree = samples.length / length - 1;
    const theta = (t - from) / (to - from);
    const state = new Float64Array(length);
    let total = 0;
    for (let j = 0; j <= degree; j++) {
      const distance = theta - node(j, degree);
      if (Math.abs(distance) < 1e-17) return samples.slice(j * length, (j + 1) * length);
      const weight = ((j % 2 === 0 ? 1 : -1) * (j === 0 || j === degree ? 0.5 : 1)) / distance;
      total += weight;
      for (let i = 0; i < length; i++) state[i] += weight * samples[j * length + i];
    }
    for (let i = 0; i < length; i++) state[i] /= total;
    return state;
  }

  persist<V>(archive: Archive<V>): void {
    const { pieces } = this;
    const ends = archive.array(
      'ends',
      Float64Array.from(pieces.flatMap(({ from, to }) => [from, to])),
    );
    this.pieces = persistRows(
      archive.section('samples'),
      pieces.map(({ samples }) => samples),
    ).map((samples, k) => ({ from: ends[2 * k], to: ends[2 * k + 1], samples }));
  }

  /** Where two pieces meet, the later one: the state after an event. */
  private pieceAt(t: number): Piece {
    let low = 0;
    let high = this.pieces.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((t - this.pieces[middle].from) * this.direction >= 0) low = middle;
      else high = middle - 1;
    }
    return this.pieces[low];
  }
}
