import type { Archive, StepperContext } from '@gnomon-ode/core';
import type { DeclaredIndex } from './declared-index.js';

/** Below these shares of the usual step, a step spoils the components of index 2, and of index 3. */
const SLIVER: readonly number[] = [1e-5, 1e-3];

/** A step h divides errors by h^(index − 1). This is what that asks of the steps of a DAE. */
export class HigherIndexSteps<V> {
  /** The error weights that the stepper sees. */
  readonly weights: V;
  /** The unit of time in which steps scale the weights. */
  timeScale: number = 0;
  /** The last accepted step that no stop cut short. */
  private usualStep: number = 0;
  /** The end of the last accepted step. */
  private reached: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly declared: DeclaredIndex<V>,
  ) {
    this.weights = context.space.create();
  }

  beforeAttempt(h: number): void {
    this.declared.scaleWeights(this.weights, h / this.timeScale);
  }

  /** Over a sliver of a step, as between two stops that nearly coincide, the old values are better. */
  afterAttempt(t: number, h: number, y: V, yNew: V, scratch: V): void {
    const { space } = this.context;
    for (let k = 0; k < SLIVER.length && this.lands(t, h); k++) {
      if (Math.abs(h) >= SLIVER[k] * this.usualStep) continue;
      const mask = this.declared.masks[k + 1];
      // The spoilt values may be huge, so they are removed exactly before the others are added.
      space.multiply(scratch, yNew, mask);
      space.linearSum(yNew, 1, yNew, -1, scratch);
      space.multiply(scratch, y, mask);
      space.linearSum(yNew, 1, yNew, 1, scratch);
    }
  }

  accept(t: number, h: number): void {
    this.reached = t + h;
    if (!this.lands(t, h)) this.usualStep = Math.abs(h);
  }

  /** The ratio of the next step to the accepted one, so that the last two before a stop are equal. */
  evenRatio(h: number, ratio: number): number {
    const left = (this.context.progress.limit - this.reached) / h;
    return left > ratio && left < 2 * ratio ? left / 2 : ratio;
  }

  persist(archive: Archive<V>): void {
    this.timeScale = archive.number('timeScale', this.timeScale);
    this.usualStep = archive.number('usualStep', this.usualStep);
  }

  private lands(t: number, h: number): boolean {
    return Math.abs(this.context.progress.limit - t) < 1.5 * Math.abs(h);
  }
}
