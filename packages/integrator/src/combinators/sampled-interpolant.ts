import type { Interpolant, Stepper, StepperContext } from '@gnomon-ode/core';
import { stepTo } from '../loop/time-arithmetic.js';

const MAX_DEGREE: number = 12;
const MAX_PIECES: number = 128;
/** The error norm allowed for a piece's highest term, which overstates the piece's error. */
const HIGHEST_TERM: number = 10;

/**
 * Polynomials through states that a stepper of its own reaches by short steps. Unlike slopes from
 * f, these do not magnify the errors of stiff components, and need no inverse of a mass matrix.
 * A step too long for one polynomial, as that of a nearly exact splitting is, gets several.
 */
export class SampledInterpolant<V> implements Interpolant<V> {
  readonly degree: number;
  private pieces: number = 1;
  private stepper: Stepper<V> | undefined = undefined;
  /** The Chebyshev-Lobatto nodes of a piece, on [0, 1]. */
  private readonly nodes: Float64Array;
  private readonly coefficients: Float64Array;
  /** The states at the nodes; neighbouring pieces share one. */
  private readonly samples: V[] = [];
  private readonly window: V[] = [];

  constructor(
    private readonly context: StepperContext<V>,
    order: number,
    private readonly createStepper: () => Stepper<V>,
  ) {
    const degree = (this.degree = Math.min(Math.max(3, Math.ceil(order) + 1), MAX_DEGREE));
    this.coefficients = new Float64Array(degree + 1);
    this.nodes = this.coefficients.map((_, j) => (1 - Math.cos((Math.PI * j) / degree)) / 2);
  }

  prepare(t: number, h: number, y: V, yNew: V): void {
    for (this.pieces = 1; ;) {
      const sampled = this.sample(t, h, y, yNew);
      const excess = !sampled ? NaN : this.context.adaptive ? this.roughness() / HIGHEST_TERM : 0;
      if (excess <= 1 || this.pieces === MAX_PIECES) return;
      const growth = excess < Infinity ? Math.max(2, 1.2 * excess ** (1 / this.degree)) : 4;
      this.pieces = Math.min(Math.ceil(this.pieces * growth), MAX_PIECES);
    }
  }

  evaluate(theta: number, out: V): void {
    const { nodes, coefficients, pieces } = this;
    const piece = Math.min(Math.floor(theta * pieces), pieces - 1);
    const x = theta * pieces - piece;
    for (let j = 0; j < nodes.length; j++) {
      let weight = 1;
      for (let m = 0; m < nodes.length; m++) {
        if (m !== j) weight *= (x - nodes[m]) / (nodes[j] - nodes[m]);
      }
      coefficients[j] = weight;
    }
    this.context.space.combine(out, nodes.length, coefficients, this.samplesOf(piece));
  }

  breakpoints(): number[] {
    return Array.from({ length: this.pieces - 1 }, (_, i) => (i + 1) / this.pieces);
  }

  private theta(index: number): number {
    const { degree } = this;
    return (Math.floor(index / degree) + this.nodes[index % degree]) / this.pieces;
  }

  /** Returns false if a step failed. The samples are then NaN, which the loop reports. */
  private sample(t: number, h: number, y: V, yNew: V): boolean {
    const { samples } = this;
    const { space, weights } = this.context;
    const last = this.pieces * this.degree;
    while (samples.length <= last) samples.push(space.create());
    // A full restart, so that the result does not depend on which steps were looked into.
    const stepper = (this.stepper ??= this.createStepper());
    stepper.restart?.(false);
    space.copy(samples[0], y);
    let reached = 0;
    for (let time = t; reached < last; reached++) {
      const end = t + this.theta(reached + 1) * h;
      const size = stepTo(time, end);
      const from = samples[reached];
      const to = samples[reached + 1];
      if (size === 0) space.copy(to, from);
      else {
        const outcome = stepper.attempt(time, size, from, to);
        if (typeof outcome !== 'number' || !(space.norm(to, weights) < Infinity)) break;
        stepper.accept?.(time, size, from, to);
      }
      time = end;
    }
    if (reached < last) {
      for (const sample of samples) space.fill(sample, NaN);
      return false;
    }

    // The short steps end beside yNew. The gap is spread over the step.
    const gap = samples[last];
    space.linearSum(gap, 1, yNew, -1, gap);
    for (let i = 1; i < last; i++) space.linearSum(samples[i], 1, samples[i], this.theta(i), gap);
    space.copy(gap, yNew);
    return true;
  }

  /** The largest norm of any piece's last Chebyshev coefficient. */
  private roughness(): number {
    const { coefficients, degree } = this;
    const { space, weights } = this.context;
    for (let j = 0; j <= degree; j++) {
      coefficients[j] = ((j % 2 === 0 ? 1 : -1) * (j % degree === 0 ? 0.5 : 1)) / degree;
    }
    let largest = 0;
    for (let piece = 0; piece < this.pieces; piece++) {
      const norm = space.combinationNorm(degree + 1, coefficients, this.samplesOf(piece), weights);
      largest = Math.max(largest, norm);
    }
    return largest;
  }

  private samplesOf(piece: number): readonly V[] {
    const { degree, window } = this;
    for (let j = 0; j <= degree; j++) window[j] = this.samples[piece * degree + j];
    return window;
  }
}
