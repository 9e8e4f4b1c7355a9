import type { InnerIntegrator, StepFailure } from '@gnomon-ode/core';
import type { Leg } from '../plan.js';

/** Carries out the fast solves of a step, once their forcing is set. */
export interface FastSolves<V> {
  /** Where the last leg ended. It is valid until the next one. */
  readonly state: V;
  /** Integrates a leg of the step from `t` to `t + h`, from `start` unless the last solve goes on. */
  solve(
    leg: Leg<unknown>,
    t: number,
    h: number,
    start: V,
    embedded: boolean,
  ): StepFailure | undefined;
}

/** Is told the error norm and the length of every fast step. */
export interface StepErrors {
  add(error: number, length: number): void;
}

/** Fast solves by one inner integrator. */
export class FastSolver<V, E extends StepErrors = StepErrors> implements FastSolves<V> {
  /** The equal steps in a whole slow step, or 0 if the integrator chooses its own. */
  substeps: number = 0;

  /** @param maxStep A limit on the equal steps. */
  constructor(
    readonly inner: InnerIntegrator<V>,
    readonly stepErrors?: E,
    private readonly maxStep: number = Infinity,
  ) {}

  get state(): V {
    return this.inner.y;
  }

  solve(leg: Leg<unknown>, t: number, h: number, start: V): StepFailure | undefined {
    const { inner, stepErrors } = this;
    if (leg.forcing !== undefined) inner.start(t + leg.from * h, start);
    const end = t + leg.to * h;
    if (this.substeps > 0) {
      const length = Math.abs(end - inner.t);
      const count = Math.max((leg.to - leg.from) * this.substeps, length / this.maxStep);
      // A slow step that has shrunk to the precision of t must fail for its own reason.
      const most = Math.max(1, Math.floor(length / (4 * Number.EPSILON * Math.abs(end))));
      inner.fixedStep = length / Math.min(Math.ceil(count * (1 - 1e-12)), most);
    }
    if (stepErrors === undefined) return inner.advance(end);
    for (let time = inner.t; time !== end; time = inner.t) {
      const failure = inner.step(end);
      if (failure !== undefined) return failure;
      stepErrors.add(inner.error, Math.abs(inner.t - time));
    }
    return undefined;
  }
}
