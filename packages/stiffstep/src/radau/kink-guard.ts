import type { Archive, StepperContext } from '@gnomon-ode/core';
import type { PolynomialShape } from '../one-step/step-polynomial.js';

/** The error put down to a unit jump in h y'. Smooth steps within the tolerance stay below 1. */
const KINK_WEIGHT: number = 0.03;

/**
 * Rejects a step whose polynomial does not join the last one smoothly. That catches what filtered
 * estimates miss: a jump of f before the first stage, or a Jacobian that has ceased to be large.
 */
export class KinkGuard<V> {
  /** The derivative by θ at the end of the last step. */
  lastSlope: V;
  private spare: V | undefined = undefined;
  /** The size of that step, or 0 if there is none to join. */
  lastStep: number = 0;
  private readonly operands: V[];
  private readonly row: Float64Array;

  /** @param vectors The start of the step, then the stage vectors. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly shape: PolynomialShape,
    private readonly vectors: readonly V[],
  ) {
    this.lastSlope = context.space.create();
    this.operands = [this.lastSlope, ...vectors.slice(1)];
    this.row = shape.startSlope.slice();
  }

  /** The norm of the jump in h y' at the start of this attempt. */
  measure(h: number): number {
    const { operands, vectors, row } = this;
    const { space, weights } = this.context;
    if (this.lastStep === 0) return 0;
    for (let j = 1; j < row.length; j++) operands[j] = vectors[j];
    row[0] = -h / this.lastStep;
    return space.combinationNorm(row.length, row, operands, weights);
  }

  /** The error of the attempt. A kink that is acceptable has no say in the next step size. */
  judge(error: number, jump: number): number {
    const kink = KINK_WEIGHT * jump;
    return kink > 1 && kink > error ? kink : error;
  }

  accept(h: number): void {
    const { space, adaptive } = this.context;
    if (!adaptive) return;
    space.combine(this.lastSlope, this.row.length, this.shape.endSlope, this.vectors);
    this.lastStep = h;
  }

  /** Where a kernel may leave the end slope of its attempt. */
  get nextSlope(): V {
    return (this.spare ??= this.context.space.create());
  }

  /** As `accept`, for a step that left its end slope in `nextSlope`. */
  adopt(h: number): void {
    const { nextSlope } = this;
    this.spare = this.lastSlope;
    this.operands[0] = this.lastSlope = nextSlope;
    this.lastStep = h;
  }

  reset(): void {
    this.lastStep = 0;
  }

  persist(archive: Archive<V>): void {
    this.lastStep = archive.number('lastStep', this.lastStep);
    archive.vector('lastSlope', this.lastSlope);
  }
}
