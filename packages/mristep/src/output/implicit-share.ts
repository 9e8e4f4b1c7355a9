import type { NonlinearSolver, VectorSpace } from '@gnomon-ode/core';
import { IMPLICIT_START } from '../program.js';
import type { StageFunction } from '../split.js';
import type { StageValues } from '../stage-values.js';

/** The θ at which the output is corrected. */
const NODES: readonly number[] = [1 / 3, 2 / 3];

/**
 * The implicit slow term along an accepted step. A stiff term magnifies the error of a state, so
 * its values at the ends are trusted in their smooth components alone. The stiff components of the
 * output are then put right by the term itself.
 */
export class ImplicitShare<V> {
  /** The data of a quadratic in time. */
  readonly start: V;
  readonly end: V;
  readonly mean: V;
  /** What the output lacks at each of the nodes. */
  private readonly defects: readonly V[];
  private readonly scratch: V;
  private readonly weights: Float64Array = new Float64Array(4);
  private readonly operands: V[] = [];
  /** That of the last implicit stage, by which `damp` goes. */
  private readonly gamma: number;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly term: StageFunction<V>,
    private readonly values: StageValues<V>,
    private readonly nonlinear: NonlinearSolver<V> | undefined,
    private readonly order: number,
  ) {
    this.start = space.create();
    this.end = space.create();
    this.mean = space.create();
    this.scratch = space.create();
    const last = values.program.instructions.findLast(({ gamma }) => gamma !== 0);
    this.gamma = nonlinear?.damp && last ? last.gamma : 0;
    this.defects = this.gamma === 0 ? [] : NODES.map(() => space.create());
  }

  /** Sets the three values. Each guess is close enough to keep the order on smooth components. */
  fit(tEnd: number, yNew: V): void {
    const { space, values, start, end, mean, scratch } = this;
    const { lastSolvedSlot, endsOnSolve, implicitMean } = values.program;
    values.sum(mean, implicitMean);
    if (endsOnSolve) space.copy(end, values.vectors[lastSolvedSlot]);
    else this.term(tEnd, yNew, end, 0);
    // Rules of order 2, such as the trapezoidal one, leave even a solved value ringing.
    if (this.order <= 2) this.calm(end, mean);
    else if (!endsOnSolve && lastSolvedSlot >= 0) this.calm(end, values.vectors[lastSolvedSlot]);
    space.copy(start, values.vectors[IMPLICIT_START]);
    space.linearSum(scratch, 2, mean, -1, end);
    this.calm(start, scratch);
  }

  /** One Newton step at each node, towards the state where the term equals its quadratic. */
  measureDefects(t: number, h: number, output: (theta: number, out: V) => void): void {
    const { space, defects, scratch, weights, operands } = this;
    const gamma = this.gamma * h;
    for (let k = 0; k < defects.length; k++) {
      const x = NODES[k];
      const defect = defects[k];
      output(x, scratch);
      this.term(t + x * h, scratch, defect, 0);
      weights[0] = gamma;
      weights[1] = -gamma * (1 - x) * (1 - 3 * x);
      weights[2] = -gamma * x * (3 * x - 2);
      weights[3] = -gamma * 6 * x * (1 - x);
      operands[0] = defect;
      operands[1] = this.start;
      operands[2] = this.end;
      operands[3] = this.mean;
      space.combine(defect, 4, weights, operands);
      this.nonlinear?.damp?.(defect);
      // The term may refuse a state that no step has been through.
      if (!(space.dot(defect, defect) < Infinity)) space.fill(defect, 0);
    }
  }

  /** Adds the cubic that has those defects at the nodes, and is zero at both ends. */
  correct(theta: number, out: V): void {
    const { space, defects } = this;
    const bubble = 4.5 * theta * (1 - theta);
    for (let k = 0; k < defects.length; k++) {
      const weight = bubble * (k === 0 ? 2 - 3 * theta : 3 * theta - 1);
      space.linearSum(out, 1, out, weight, defects[k]);
    }
  }

  /** Takes the stiff components of `slope` from `guess`. */
  private calm(slope: V, guess: V): void {
    const { space, nonlinear } = this;
    space.linearSum(slope, 1, slope, -1, guess);
    nonlinear?.damp?.(slope);
    space.linearSum(slope, 1, slope, 1, guess);
  }
}
