import type { NonlinearSolver, StepperContext } from '@gnomon-ode/core';
import type { KnownSlopes } from './interpolant.js';
import { START_SLOPE, STATE, type Stages } from './stages.js';

/** The tolerances by which the interpolant may miss a stiff component. */
const LENIENCE: number = 10;
/** A miss below this share of that has no say in the next step, and is not worth a filter. */
const HARMLESS: number = 0.2;
/** Each filter makes what is left of the non-stiff components an order smaller. */
const MAX_FILTERS: number = 3;

/**
 * A stiff component is right at the end of a step of any length, so the error estimate lets steps
 * outgrow their interpolant. It is also right at the stages, which shows how far off that is.
 */
export class OutputGuard<V> {
  private readonly row: Float64Array;
  private damped: V | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly stages: Stages<V>,
    private readonly solver: NonlinearSolver<V>,
    private readonly known: KnownSlopes,
    private readonly inner: readonly number[],
  ) {
    this.row = stages.createRow();
  }

  /** The error of the attempt, given its estimate. `gap` is overwritten. */
  judge(error: number, t: number, h: number, yNew: V, gap: V): number {
    const { stages, row, solver } = this;
    const { space, weights } = this.context;
    const harmless = Math.max(error, HARMLESS);
    let miss = harmless;
    if (this.inner.length === 0) miss = this.probeMiddle(t, h, yNew, gap) / LENIENCE;
    for (const stage of this.inner) {
      this.weighGap(h, stage);
      const own = space.combinationNorm(row.length, row, stages.vectors, weights) / LENIENCE;
      if (!(own > miss)) continue;
      miss = own;
      space.combine(gap, row.length, row, stages.vectors);
    }
    for (let filters = 0; filters < MAX_FILTERS && miss > harmless; filters++) {
      const damped = (this.damped ??= space.create());
      space.copy(damped, gap);
      solver.damp?.(damped);
      space.linearSum(gap, 1, gap, -1, damped);
      miss = Math.min(miss, space.norm(gap, weights) / LENIENCE);
    }
    return miss > harmless ? miss : error;
  }

  /** For a table with no stage inside the step: one Newton correction of the middle of its chord. */
  private probeMiddle(t: number, h: number, yNew: V, gap: V): number {
    const { space, weights, rhs } = this.context;
    const { vectors, implicit } = this.stages;
    const y = vectors[STATE];
    const diagonal = implicit.A.reduce((last, row, i) => row[i] || last, 0);
    const point = (this.damped ??= space.create());
    space.linearSum(point, 0.5, y, 0.5, yNew);
    rhs(t + h / 2, point, gap);
    space.linearSum(point, 1, yNew, -1, y);
    space.linearSum(gap, diagonal * h, gap, -diagonal, point);
    this.solver.damp?.(gap);
    return space.norm(gap, weights);
  }

  /** The weights of the stage's state less the cubic that the interpolant is in the stiff limit. */
  private weighGap(h: number, stage: number): void {
    const { stages, row, known } = this;
    const { implicit, explicit } = stages;
    const x = implicit.c[stage];
    let secant = x * x * (3 - 2 * x);
    let start = x * (1 - x) * (1 - x);
    let end = x * x * (x - 1);
    if (!known.startSlopeKnown) {
      secant += 2 * start;
      end -= start;
      start = 0;
    }
    stages.clear(row, 0);
    row[START_SLOPE] = -h * start;
    if (known.smoothAtEnd) stages.addSlope(row, -h * end, implicit.stages - 1);
    else secant += end;
    stages.add(row, -h * secant, implicit.stages, implicit.b, explicit?.b);
    stages.add(row, h, stage + 1, implicit.A[stage], explicit?.A[stage]);
  }
}
