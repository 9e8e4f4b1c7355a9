import type { Interpolant, VectorSpace } from '@gnomon-ode/core';

/** Returns h² y'' / 2 over the last step, in a vector that stays as it is until the next attempt. */
export type Bend<V> = (t: number, h: number, y: V, yNew: V) => V;

/**
 * The chord of the step plus θ(θ − 1) times its bend. A Hermite interpolant will not do here: its
 * end slopes multiply what is left of the stiff modes by hρ, which may be 30,000 or more.
 */
export class QuadraticOutput<V> implements Interpolant<V> {
  readonly degree: number;
  private readonly data: V[] = [];
  private readonly weights: Float64Array = new Float64Array(3);

  /** Without `bend` it is the chord alone. */
  constructor(
    private readonly space: VectorSpace<V>,
    private readonly bend?: Bend<V>,
  ) {
    this.degree = bend ? 2 : 1;
  }

  prepare(t: number, h: number, y: V, yNew: V): void {
    this.data[0] = y;
    this.data[1] = yNew;
    if (this.bend) this.data[2] = this.bend(t, h, y, yNew);
  }

  evaluate(theta: number, out: V): void {
    const { weights } = this;
    weights[0] = 1 - theta;
    weights[1] = theta;
    weights[2] = theta * (theta - 1);
    this.space.combine(out, this.degree + 1, weights, this.data);
  }
}
