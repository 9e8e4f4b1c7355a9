import type { Archive, Derivative, StepperContext, Term } from '@gnomon-ode/core';
import type { AdditivePlan, Half } from './plan.js';

/** Where the vectors that are not stage derivatives stand, in `vectors` and in a row of weights. */
export const STATE: number = 0;
export const START_SLOPE: number = 1;
const FIRST_STAGE: number = 2;

/** The stage derivatives of one step, laid out so that any sum of them is one fused pass. */
export class Stages<V> {
  /** y, the smooth slope at the start, and then each stage's derivatives, implicit one first. */
  readonly vectors: V[] = [];
  readonly implicit: Half;
  /** Absent if no term is explicit. */
  readonly explicit: Half | undefined;
  readonly fImplicit: Derivative<V>;
  readonly fExplicit: Derivative<V>;
  private readonly stride: number;

  constructor(
    private readonly context: StepperContext<V>,
    plan: AdditivePlan,
    implicitTerms: readonly Term<V>[],
    explicitTerms: readonly Term<V>[],
  ) {
    this.implicit = plan.implicit;
    this.explicit = explicitTerms.length > 0 ? plan.explicit : undefined;
    this.fImplicit = context.derivative(implicitTerms);
    this.fExplicit = context.derivative(explicitTerms);
    this.stride = this.explicit ? 2 : 1;
    const count = this.countBefore(plan.implicit.stages);
    for (let j = START_SLOPE; j < count; j++) this.vectors.push(context.space.create());
    // The place of y, until the first attempt.
    this.vectors.unshift(this.vectors[0]);
  }

  /** How many of `vectors` come before the derivatives of this stage. */
  countBefore(stage: number): number {
    return FIRST_STAGE + this.stride * stage;
  }

  implicitSlope(stage: number): V {
    return this.vectors[this.countBefore(stage)];
  }

  explicitSlope(stage: number): V {
    return this.vectors[this.countBefore(stage) + 1];
  }

  createRow(): Float64Array {
    return new Float64Array(this.vectors.length);
  }

  /** Empties `row`, but for the weight of y. */
  clear(row: Float64Array, stateWeight: number): void {
    for (let j = 1; j < row.length; j++) row[j] = 0;
    row[STATE] = stateWeight;
  }

  /** Adds `scale` times the first `count` weights of each table to `row`. */
  add(
    row: Float64Array,
    scale: number,
    count: number,
    implicit: Float64Array,
    explicit: Float64Array | undefined,
  ): void {
    const { stride } = this;
    for (let j = 0; j < count; j++) row[FIRST_STAGE + stride * j] += scale * implicit[j];
    if (explicit === undefined) return;
    for (let j = 0; j < count; j++) row[FIRST_STAGE + 2 * j + 1] += scale * explicit[j];
  }

  /** Adds `weight` times the whole derivative at a stage to `row`. */
  addSlope(row: Float64Array, weight: number, stage: number): void {
    for (let k = 0; k < this.stride; k++) row[this.countBefore(stage) + k] += weight;
  }

  /** The whole derivative at a stage. */
  totalSlope(stage: number, out: V): void {
    const { space } = this.context;
    if (this.explicit)
      space.linearSum(out, 1, this.implicitSlope(stage), 1, this.explicitSlope(stage));
    else space.copy(out, this.implicitSlope(stage));
  }

  persist(archive: Archive<V>): void {
    archive.vector('startSlope', this.vectors[START_SLOPE]);
    for (let i = 0; i < this.implicit.stages; i++) {
      archive.vector(`implicit${i}`, this.implicitSlope(i));
      if (this.explicit) archive.vector(`explicit${i}`, this.explicitSlope(i));
    }
  }
}
