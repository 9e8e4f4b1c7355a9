import type { Interpolant, NonlinearSolver, StepperContext } from '@gnomon-ode/core';
import { hermiteDegree, hermiteInterpolant } from '@gnomon-ode/integrator/internal';
import { START_SLOPE, type Stages } from './stages.js';

/** A correction of a slope that is this many times the slopes of the step is none. */
const CREDIBLE: number = 10;

/** What the stepper knows of the slopes at the ends of its last step. */
export interface KnownSlopes {
  /** The last stage lies at the end of the step and was solved for, so its slope is smooth. */
  readonly smoothAtEnd: boolean;
  /** That stage is also the new solution, so its slope is exact. */
  readonly exactAtEnd: boolean;
  /** The step before left its smooth slope. */
  readonly startSlopeKnown: boolean;
}

/**
 * Hermite interpolation that is safe on stiff problems, where f magnifies the small errors of y
 * without bound. Each end takes its stiff components from a smooth but cruder slope s, and the
 * rest from f: with the damping D = I + O(h), the slope is f − (I − D)^m (f − s).
 */
export class StiffHermite<V> implements Interpolant<V> {
  readonly degree: number;
  private readonly hermite: Interpolant<V>;
  private readonly workspace: V[] = [];
  private readonly slopes: V[] = [];
  /** The largest norm that a correction of a slope can have in the present step. */
  private credible: number = Infinity;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly stages: Stages<V>,
    private readonly solver: NonlinearSolver<V> | undefined,
    private readonly known: KnownSlopes,
    order: number,
  ) {
    this.degree = hermiteDegree(order);
    this.hermite = hermiteInterpolant(context, {
      degree: this.degree,
      startSlope: () => this.slopes[0],
      endSlope: () => this.slopes[1],
      damp: solver?.damp && ((v) => this.damp(v)),
    });
  }

  prepare(t: number, h: number, y: V, yNew: V): void {
    const { stages, known, slopes } = this;
    const { space, weights } = this.context;
    const last = stages.implicit.stages - 1;
    const start = (slopes[0] = this.vector(0));
    const end = (slopes[1] = this.vector(1));

    if (known.smoothAtEnd) stages.totalSlope(last, end);
    else space.linearSum(end, 1 / h, yNew, -1 / h, y);
    space.linearSum(start, 1 / h, yNew, -1 / h, y);
    this.credible =
      CREDIBLE * (space.norm(start, weights) + space.norm(end, weights) + 1 / Math.abs(h));
    if (known.startSlopeKnown) space.copy(start, stages.vectors[START_SLOPE]);
    else {
      // The parabola with that slope at the end.
      space.linearSum(start, 2 / h, yNew, -2 / h, y);
      space.linearSum(start, 1, start, -1, end);
    }

    const order = known.smoothAtEnd ? 2 : 1;
    if (!(known.startSlopeKnown && known.exactAtEnd)) this.sharpen(t, y, start, order);
    if (!known.exactAtEnd) this.sharpen(t + h, yNew, end, order);
    this.hermite.prepare(t, h, y, yNew);
  }

  evaluate(theta: number, out: V): void {
    this.hermite.evaluate(theta, out);
  }

  /** Raises the order of a smooth slope, whose error is O(h^order), to the degree. */
  private sharpen(t: number, y: V, slope: V, order: number): void {
    const { space, rhs } = this.context;
    if (!this.solver?.damp) return rhs(t, y, slope);
    const exact = this.vector(2);
    const correction = this.vector(3);
    rhs(t, y, exact);
    for (let reached = order; reached < this.degree; reached++) {
      space.linearSum(correction, 1, exact, -1, slope);
      this.damp(correction);
      space.linearSum(slope, 1, slope, 1, correction);
    }
  }

  /** D is that of the last stage. If the step was stiffer before, it lets magnified errors pass. */
  private damp(correction: V): void {
    const { space, weights } = this.context;
    this.solver?.damp?.(correction);
    if (space.norm(correction, weights) > this.credible) space.fill(correction, 0);
  }

  private vector(index: number): V {
    return (this.workspace[index] ??= this.context.space.create());
  }
}
