import { InputError, type Archive, type MassMatrix, type StepperContext } from '@gnomon-ode/core';
import { fillProbe } from '@gnomon-ode/core/internal';

/** A condition number beyond which a matrix is singular but for rounding. */
export const SINGULAR_CONDITION: number = 1e13;
/** Shares of the span that no periodic matrix will hit all at once. */
const SAMPLE_SHARES: readonly number[] = [0.1377, 0.6181, 1];

/** What products with one vector show about a mass matrix. */
export class MassProbe<V> {
  private readonly vector: V;
  /** M times `vector`, at the time of the first question. */
  private readonly reference: V;
  private readonly scratch: V;
  private referenceTime: number = NaN;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
  ) {
    const { space } = context;
    this.vector = space.create();
    this.reference = space.create();
    this.scratch = space.create();
    fillProbe(space, this.vector);
  }

  /** The factor by which M typically stretches a vector. */
  size(t: number): number {
    this.mass.multiply(t, this.vector, this.scratch);
    return this.stretch(this.scratch);
  }

  isSingular(t: number): boolean {
    const { scratch } = this;
    const size = this.size(t);
    this.context.space.copy(scratch, this.vector);
    const failure = this.mass.solve(t, scratch);
    return failure !== undefined || size * this.stretch(scratch) > SINGULAR_CONDITION;
  }

  /** Whether M(t) differs by more than rounding from M at the first time that was asked about. */
  differsAt(t: number): boolean {
    const { mass, vector, reference, scratch } = this;
    const { space } = this.context;
    if (mass.constant) return false;
    if (Number.isNaN(this.referenceTime)) {
      this.referenceTime = t;
      mass.multiply(t, vector, reference);
      return false;
    }
    mass.multiply(t, vector, scratch);
    space.linearSum(scratch, 1, scratch, -1, reference);
    return this.stretch(scratch) > 16 * Number.EPSILON * this.stretch(reference);
  }

  /** Throws unless M is the same at `t` as before. */
  requireConstant(t: number, method: string): void {
    if (!this.differsAt(t)) return;
    const change = `it changes between t = ${this.referenceTime} and t = ${t}`;
    const advice = 'Use bdf, or esdirk436l2sa if it is regular.';
    throw new InputError('mass', `${change}, and ${method} needs a constant one. ${advice}`);
  }

  /** Refuses before any work a matrix that is seen to vary within the problem's span. */
  requireConstantOverSpan(method: string): void {
    const span = this.context.problem?.tspan;
    if (span === undefined || !Number.isFinite(span[1])) return;
    this.requireConstant(span[0], method);
    for (const share of SAMPLE_SHARES) {
      this.requireConstant(share === 1 ? span[1] : span[0] + share * (span[1] - span[0]), method);
    }
  }

  persist(archive: Archive<V>): void {
    this.referenceTime = archive.number('referenceTime', this.referenceTime);
    archive.vector('reference', this.reference);
  }

  private stretch(image: V): number {
    const { space } = this.context;
    return Math.sqrt(space.dot(image, image) / space.dot(this.vector, this.vector));
  }
}
