import type { InnerIntegrator, VectorSpace } from '@gnomon-ode/core';
import { hermiteDegree } from '@gnomon-ode/integrator/internal';

/** The samples of one slow step take at most this many numbers (32 MiB), and this many vectors. */
const MAX_NUMBERS: number = 2 ** 22;
const MAX_VECTORS: number = 2 ** 14;

/**
 * An inner integration over one slow step, which can be read at any time. Its first pieces are
 * kept as samples. The rest are integrated again when they are read, so memory stays bounded.
 */
export class Trajectory<V> {
  /** The θ at which each piece but the last ends. */
  readonly breakpoints: number[] = [];
  /** The highest degree of any piece. */
  degree: number = 1;
  /** Equally spaced states of each kept piece. Neighbours share the one between them. */
  private readonly samples: V[] = [];
  /** Where the samples of each kept piece begin, and then where those of the last end. */
  private readonly offsets: number[] = [];
  private readonly capacity: number;
  private keeping: boolean = true;
  private t: number = 0;
  private h: number = 0;
  /** The start of the integrator's last step. */
  private stepStart: number = 0;
  private weights: Float64Array = new Float64Array(8);
  private readonly operands: V[] = [];

  constructor(
    private readonly space: VectorSpace<V>,
    readonly inner: InnerIntegrator<V>,
  ) {
    this.capacity = Math.min(MAX_VECTORS, MAX_NUMBERS / space.globalLength);
  }

  /** Integrates from `y`, and leaves the end state in the integrator. Returns false on failure. */
  trace(t: number, h: number, y: V): boolean {
    this.t = t;
    this.h = h;
    this.degree = 1;
    this.keeping = true;
    this.breakpoints.length = this.offsets.length = 0;
    this.offsets.push(0);
    this.space.copy(this.sample(0), y);
    this.rewind();
    while (this.inner.t !== t + h) {
      if (!this.step()) return false;
      this.addStep();
    }
    this.breakpoints.pop();
    return true;
  }

  evaluate(theta: number, out: V): void {
    const { breakpoints, offsets } = this;
    let piece = 0;
    for (let last = breakpoints.length; piece < last;) {
      const middle = (piece + last) >> 1;
      if (theta > breakpoints[middle]) piece = middle + 1;
      else last = middle;
    }
    if (piece + 1 >= offsets.length) return this.replay(this.t + theta * this.h, out);
    const from = piece > 0 ? breakpoints[piece - 1] : 0;
    const to = piece < breakpoints.length ? breakpoints[piece] : 1;
    const share = to > from ? (theta - from) / (to - from) : 0;
    this.interpolate(offsets[piece], offsets[piece + 1] - offsets[piece], share, out);
  }

  /** Every pass starts afresh, so what it gives does not depend on which steps were looked into. */
  private rewind(): void {
    this.inner.reset();
    this.inner.start(this.t, this.samples[0]);
    this.stepStart = this.t;
  }

  private step(): boolean {
    this.stepStart = this.inner.t;
    return this.inner.step(this.t + this.h) === undefined;
  }

  /** A step of a multirate integrator has pieces of its own. */
  private addStep(): void {
    const { inner, stepStart } = this;
    const length = inner.t - stepStart;
    const { interpolant, order } = inner.stepper;
    let from = stepStart;
    // Reading a state inside the step is what makes an interpolant ready.
    if (interpolant) inner.interpolate(from + length / 2, this.sample(this.usedSamples + 1));
    const degree = Math.max(1, interpolant?.degree ?? hermiteDegree(order));
    this.degree = Math.max(this.degree, degree);
    const inside = interpolant?.breakpoints?.();
    for (let j = 0; inside && j < inside.length; j++) {
      const to = stepStart + inside[j] * length;
      this.addPiece(from, to, degree);
      from = to;
    }
    this.addPiece(from, inner.t, degree);
  }

  private get usedSamples(): number {
    return this.offsets[this.offsets.length - 1];
  }

  private addPiece(from: number, to: number, degree: number): void {
    this.breakpoints.push((to - this.t) / this.h);
    const first = this.usedSamples;
    this.keeping &&= first + degree < this.capacity;
    if (!this.keeping) return;
    for (let j = 1; j <= degree; j++) {
      const time = j === degree ? to : from + ((to - from) * j) / degree;
      this.inner.interpolate(time, this.sample(first + j));
    }
    this.offsets.push(first + degree);
  }

  private sample(index: number): V {
    return (this.samples[index] ??= this.space.create());
  }

  /** Lagrange's formula on the samples of one piece. */
  private interpolate(first: number, degree: number, share: number, out: V): void {
    if (degree >= this.weights.length) this.weights = new Float64Array(degree + 1);
    const { weights, operands } = this;
    for (let j = 0; j <= degree; j++) {
      let weight = 1;
      for (let k = 0; k <= degree; k++) if (k !== j) weight *= (share * degree - k) / (j - k);
      weights[j] = weight;
      operands[j] = this.samples[first + j];
    }
    this.space.combine(out, degree + 1, weights, operands);
  }

  /** Reading forwards costs one pass in all. A time a rounding error behind does not rewind it. */
  private replay(time: number, out: V): void {
    const { inner, h } = this;
    const direction = Math.sign(h);
    const slack = 8 * Number.EPSILON * (Math.abs(this.t) + Math.abs(h));
    if ((this.stepStart - time) * direction > slack) this.rewind();
    while ((time - inner.t) * direction > slack) {
      if (!this.step()) return this.space.fill(out, NaN);
    }
    inner.interpolate(time, out);
  }
}
