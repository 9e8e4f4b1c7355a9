import type { Executable } from '../runtime/executable.js';
import { TAPE_FULL } from './linearise.js';

/** A term's linearisation at one point, as a graph from its rows down to its inputs. */
export class Tape {
  private readonly rows: Int32Array;
  private targets: Int32Array = new Int32Array(0);
  private slopes: Float64Array = new Float64Array(0);
  /** By node. Both are zero between sweeps. */
  private adjoints: Float64Array = new Float64Array(0);
  private waiting: Int32Array = new Int32Array(0);
  private readonly firstNode: number;
  private edges: number = 0;
  private readonly stack: number[] = [];

  constructor(
    private readonly recorder: Executable,
    private readonly length: number,
    private readonly slots: Float64Array,
  ) {
    this.rows = new Int32Array(length);
    this.firstNode = 1 + length + slots.length;
    this.reserve(8 * length + 256);
  }

  /** Returns the kernel's status, which is negative for a failure. */
  record(t: number, y: Float64Array): number {
    for (;;) {
      const { targets, slopes } = this;
      this.edges = this.recorder.run(t, targets.length, y, this.rows, targets, slopes, this.slots);
      if (this.edges !== -TAPE_FULL) return this.edges;
      this.reserve(3 * targets.length);
    }
  }

  /** Adds wᵀ ∂f/∂y to `byState`, and writes wᵀ ∂f/∂p to `bySlot`. */
  sweep(w: ArrayLike<number>, byState: Float64Array, bySlot: Float64Array): void {
    const { adjoints, targets, slopes, firstNode, length, rows } = this;
    for (let i = 0; i < length; i++) adjoints[rows[i]] += w[i];
    for (let edge = this.edges - 1; edge >= 0;) {
      const adjoint = adjoints[firstNode + edge];
      adjoints[firstNode + edge] = 0;
      for (let target = 0; target >= 0; edge--) {
        target = targets[edge];
        if (adjoint !== 0 && slopes[edge] !== 0)
          adjoints[target ^ (target >> 31)] += adjoint * slopes[edge];
      }
    }
    for (let j = 0; j < length; j++) byState[j] += adjoints[1 + j];
    bySlot.set(adjoints.subarray(1 + length, firstNode));
    adjoints.fill(0, 0, firstNode);
  }

  /** Writes the Jacobian's entries in the order of `pattern`. Each row sweeps only its own nodes. */
  jacobian(pattern: readonly (readonly number[])[], entries: Float64Array): void {
    const { adjoints, rows } = this;
    for (let i = 0, k = 0; i < rows.length; i++) {
      adjoints[rows[i]] = 1;
      if (rows[i] >= this.firstNode) this.sweepFrom(rows[i]);
      const columns = pattern[i];
      for (let c = 0; c < columns.length; c++) {
        entries[k++] = adjoints[1 + columns[c]];
        adjoints[1 + columns[c]] = 0;
      }
    }
    adjoints[0] = 0;
  }

  /** A node is passed on once all the edges into it have been, so they are counted first. */
  private sweepFrom(root: number): void {
    const { adjoints, targets, slopes, waiting, firstNode, stack } = this;
    for (let node: number | undefined = root; node !== undefined; node = stack.pop()) {
      for (let edge = node - firstNode, target = 0; target >= 0; edge--) {
        target = targets[edge];
        const next = target ^ (target >> 31);
        if (next >= firstNode && slopes[edge] !== 0 && waiting[next]++ === 0) stack.push(next);
      }
    }
    for (let node: number | undefined = root; node !== undefined; node = stack.pop()) {
      const adjoint = adjoints[node];
      adjoints[node] = 0;
      for (let edge = node - firstNode, target = 0; target >= 0; edge--) {
        target = targets[edge];
        if (slopes[edge] === 0) continue;
        const next = target ^ (target >> 31);
        adjoints[next] += adjoint * slopes[edge];
        if (next >= firstNode && --waiting[next] === 0) stack.push(next);
      }
    }
  }

  private reserve(edges: number): void {
    this.targets = new Int32Array(edges);
    this.slopes = new Float64Array(edges);
    this.adjoints = new Float64Array(this.firstNode + edges);
    this.waiting = new Int32Array(this.firstNode + edges);
  }
}
