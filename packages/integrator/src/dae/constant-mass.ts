import { InputError, type Archive, type MassMatrix, type StepperContext } from '@gnomon-ode/core';
import type { MassProbe } from './mass-probe.js';

/** Shares of the span at which a periodic matrix will not have the same value each time. */
const SAMPLE_SHARES: readonly number[] = [0.1377, 0.6181, 1];
const ROUNDING: number = 64 * Number.EPSILON;

/** Refuses a mass matrix that depends on t, for a method that needs a constant one. */
export class ConstantMassCheck<V> {
  /** M times the probe vector, at the time of the first check. */
  private readonly reference: V;
  private referenceTime: number = NaN;
  /** The reciprocal size of each row, so that a small row counts as much as a large one. */
  private rowWeights: V | undefined = undefined;
  private readonly change: V;

  /** A matrix that is seen to vary within the problem's span is refused before any work. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
    private readonly probe: MassProbe<V>,
    private readonly method: string,
  ) {
    this.reference = context.space.create();
    this.change = context.space.create();
    const span = context.problem?.tspan;
    if (span === undefined || !Number.isFinite(span[1])) return;
    this.check(span[0]);
    for (const share of SAMPLE_SHARES) {
      this.check(share === 1 ? span[1] : span[0] + share * (span[1] - span[0]));
    }
  }

  check(t: number): void {
    if (!this.differsAt(t)) return;
    const change = `it changes between t = ${this.referenceTime} and t = ${t}`;
    const reason = `${change}, and ${this.method} needs a constant one. Use bdf or esdirk436l2sa.`;
    throw new InputError('mass', reason);
  }

  persist(archive: Archive<V>): void {
    this.referenceTime = archive.number('referenceTime', this.referenceTime);
    archive.vector('reference', this.reference);
  }

  private differsAt(t: number): boolean {
    const { mass, probe, reference, change } = this;
    const { space } = this.context;
    if (Number.isNaN(this.referenceTime)) {
      this.referenceTime = t;
      mass.multiply(t, probe.vector, reference);
      return false;
    }
    if (this.rowWeights === undefined) {
      space.fill(change, 1);
      probe.rowWeights(this.referenceTime, change, (this.rowWeights = space.create()));
    }
    mass.multiply(t, probe.vector, change);
    space.linearSum(change, 1, change, -1, reference);
    // A row that was zero has no weight, so the change is also measured as a whole.
    const overall = space.dot(change, change) > ROUNDING ** 2 * space.dot(reference, reference);
    return overall || space.norm(change, this.rowWeights) > ROUNDING;
  }
}
