import type { NonlinearSolver, VectorSpace } from '@gnomon-ode/core';
import type { Forcing } from '../fast/forcing.js';
import { EXPLICIT_START, IMPLICIT_START } from '../program.js';
import type { Split } from '../split.js';
import type { StageValues } from '../stage-values.js';

/** The coefficients of the quadratic, from its value at 0, its value at 1, and its mean. */
const QUADRATIC: readonly (readonly number[])[] = [
  [1, 0, 0],
  [-4, -2, 6],
  [3, 3, -6],
];

/** The slow terms along an accepted step, as one polynomial in time. */
export class SlowPolynomial<V> {
  /** The slow terms at the start, at the end and in the mean. */
  private readonly data: readonly V[];
  private readonly rows: readonly Float64Array[] = QUADRATIC.map((row) => Float64Array.from(row));

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly split: Split<V>,
    private readonly values: StageValues<V>,
    private readonly nonlinear: NonlinearSolver<V> | undefined,
  ) {
    this.data = [space.create(), space.create(), space.create()];
  }

  /** Its integral is the cubic Hermite interpolant of the slow terms' share of the solution. */
  write(forcing: Forcing<V>, t: number, h: number, yNew: V): void {
    const { space, values, data } = this;
    const { program } = values;
    if (program.denseForcing) {
      forcing.load(t, h, program.denseForcing, values);
      return;
    }
    const [start, end, mean] = data;
    this.implicitEnds(t + h, yNew);
    const explicitEnd = values.explicitAtEnd(t + h, yNew);
    if (explicitEnd !== undefined) {
      space.linearSum(start, 1, start, 1, values.vectors[EXPLICIT_START]);
      space.linearSum(end, 1, end, 1, explicitEnd);
    }
    values.sum(mean, program.slowMean);
    forcing.place(t, h, 3);
    for (let k = 0; k < 3; k++) space.combine(forcing.coefficient(k), 3, this.rows[k], data);
  }

  private implicitEnds(tEnd: number, yNew: V): void {
    const { space, values } = this;
    const { lastSolvedSlot, endsOnSolve } = values.program;
    const { implicit } = this.split.functions;
    const [start, end] = this.data;
    if (implicit === undefined) {
      space.fill(start, 0);
      space.fill(end, 0);
      return;
    }
    space.copy(start, values.vectors[IMPLICIT_START]);
    if (values.carried !== undefined) this.calm(start, values.carried);
    if (endsOnSolve) return space.copy(end, values.vectors[lastSolvedSlot]);
    implicit(tEnd, yNew, end, 0);
    if (lastSolvedSlot >= 0) this.calm(end, values.vectors[lastSolvedSlot]);
  }

  /**
   * A stiff term magnifies the error of a state that no implicit solve gave. So its stiff
   * components are taken from the nearest solved stage.
   */
  private calm(slope: V, solved: V): void {
    const { space, nonlinear } = this;
    space.linearSum(slope, 1, slope, -1, solved);
    nonlinear?.damp?.(slope);
    space.linearSum(slope, 1, slope, 1, solved);
  }
}
