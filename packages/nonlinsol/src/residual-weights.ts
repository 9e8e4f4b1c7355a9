import type { RunContext } from '@gnomon-ode/core';
import { probeSize } from '@gnomon-ode/core/internal';

/**
 * Error weights for a residual, which is in the units of M y. Each is 1 over the change in its row
 * when y moves by about a tolerance, with the sign of that change. An algebraic row, which has no
 * such scale, keeps the weight of its own component.
 */
export class ResidualWeights<V> {
  private readonly weights: V;
  private readonly move: V;
  private readonly values: Float64Array;
  private readonly own: Float64Array;
  private attempt: number = NaN;

  constructor(private readonly context: RunContext<V>) {
    const { space } = context;
    this.weights = space.create();
    this.move = space.create();
    this.values = new Float64Array(space.length);
    this.own = new Float64Array(space.length);
  }

  /** They are formed once in each attempt at a step, with M at the first time asked for. */
  at(t: number): V {
    const { weights, move, values, own, context } = this;
    const { space, mass, progress } = context;
    if (progress.attempts === this.attempt) return weights;
    this.attempt = progress.attempts;
    const offset = space.offset ?? 0;
    space.read(context.weights, own);
    // Unequal sizes keep the entries of a row from cancelling.
    for (let i = 0; i < own.length; i++) values[i] = probeSize(offset + i) / own[i];
    space.write(move, values);
    mass?.multiply(t, move, weights);
    space.read(weights, values);
    for (let i = 0; i < own.length; i++) {
      const weight = 1 / values[i];
      values[i] = Number.isFinite(weight) ? weight : own[i];
    }
    space.write(weights, values);
    return weights;
  }
}
