import {
  type Archive,
  type Derivative,
  type SolverContext,
  sumTerms,
  type Term,
} from '@gnomon-ode/core';
import { activeTerms } from '../jacobian/parts.js';

/** Products with J: from `jacobianTimes` where a term has it, and by one difference for the rest. */
export class JacobianProduct<V> {
  /** The time of the products. */
  t: number = 0;
  /** Multiplies the step of the difference. */
  stepScale: number = 1;
  private readonly exact: readonly Term<V>[];
  private readonly rest: Derivative<V> | undefined;
  private readonly restIsLinear: boolean;
  /** The point of the last `linearize`, which outlives a tracked one. */
  private readonly kept: { t: number; readonly y: V; readonly fy: V };
  private y: V;
  /** `rest` at the point. It is a vector of our own unless `rest` is all of f. */
  private base: V;
  private baseIsKnown: boolean = false;
  /** The weighted norm of the step of a difference, or 0 if it is not yet known. */
  private step: number = 0;
  private readonly scratch: V;
  private readonly row: Float64Array = new Float64Array(4);
  private readonly operands: V[] = [];

  constructor(private readonly context: SolverContext<V>) {
    const { space } = context;
    const terms = activeTerms(context);
    const rest = terms.filter((term) => !term.jacobianTimes);
    this.exact = terms.filter((term) => term.jacobianTimes);
    if (rest.length > 0) this.rest = this.exact.length === 0 ? context.f : sumTerms(space, rest);
    this.restIsLinear = rest.every((term) => term.linear !== undefined);
    this.kept = { t: 0, y: space.create(), fy: space.create() };
    this.y = this.kept.y;
    this.base = this.exact.length > 0 && this.rest ? space.create() : this.kept.fy;
    this.scratch = space.create();
  }

  /** Whether the products are at another time than that of the kept point. */
  get hasMovedOn(): boolean {
    return this.t !== this.kept.t;
  }

  /** Copies the point, and moves there. */
  keep(t: number, y: V, fy: V): void {
    const { kept, context } = this;
    kept.t = t;
    context.space.copy(kept.y, y);
    context.space.copy(kept.fy, fy);
    this.moveBack();
  }

  /** Moves to a point that the caller keeps unchanged. */
  moveTo(t: number, y: V, fy: V): void {
    this.t = t;
    this.y = y;
    this.baseIsKnown = this.exact.length === 0;
    if (this.baseIsKnown) this.base = fy;
  }

  moveBack(): void {
    this.moveTo(this.kept.t, this.kept.y, this.kept.fy);
  }

  /** Call before each solve, since the weights may have changed. */
  begin(): void {
    this.step = 0;
    this.stepScale = 1;
    this.baseIsKnown = this.exact.length === 0;
  }

  /** out = `scale` J v, plus `summand` if there is one. */
  multiply(v: V, out: V, scale: number, summand?: V): void {
    const { t, y, scratch, exact, row, operands } = this;
    const { space } = this.context;
    const sigma = this.rest ? this.evaluateAlong(this.rest, v, out) : Infinity;
    let count = 0;
    if (sigma !== Infinity) {
      // The difference comes first in the sum, where it loses no digits.
      row[0] = scale / sigma;
      row[1] = -row[0];
      operands[count++] = out;
      operands[count++] = this.base;
    }
    for (let k = 0; k < exact.length; k++) {
      if (k > 0) {
        space.combine(out, count, row, operands);
        row[0] = count = 1;
      }
      const target = count === 0 ? out : scratch;
      exact[k].jacobianTimes?.(t, y, v, target);
      row[count] = scale;
      operands[count++] = target;
    }
    if (summand !== undefined) {
      row[count] = 1;
      operands[count++] = summand;
    }
    if (count > 0) space.combine(out, count, row, operands);
    else space.fill(out, 0);
  }

  persist(archive: Archive<V>): void {
    const { kept } = this;
    kept.t = archive.number('t', kept.t);
    archive.vector('y', kept.y);
    archive.vector('fy', kept.fy);
    if (archive.restoring) this.moveBack();
  }

  /** Writes f(y + σ v) and returns σ, which is Infinity if v is zero. */
  private evaluateAlong(f: Derivative<V>, v: V, out: V): number {
    const { t, y, scratch, base } = this;
    const { space, weights } = this.context;
    const size = space.norm(v, weights);
    if (!(size > 0 && size < Infinity)) return size === 0 ? Infinity : NaN;
    if (!this.baseIsKnown) f(t, y, base);
    this.baseIsKnown = true;
    const sigma = (this.stepScale * (this.step ||= this.chooseStep())) / size;
    space.linearSum(scratch, 1, y, sigma, v);
    f(t, scratch, out);
    return sigma;
  }

  /**
   * One tolerance (Brown and Hindmarsh 1989), unless round-off asks for more. A linear term has no
   * truncation error, so a long step costs nothing.
   */
  private chooseStep(): number {
    const { space, weights, tolerance } = this.context;
    const share = this.restIsLinear ? 1e-2 : 2 ** -26;
    // The norm of y is at most about 1 / rtol.
    return tolerance.rtol >= share ? 1 : Math.max(1, share * space.norm(this.y, weights));
  }
}
