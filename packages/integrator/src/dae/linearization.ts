import {
  sumTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type MassMatrix,
  type StepperContext,
} from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import type { MassProbe } from './mass-probe.js';

/** The search for a short γ multiplies it by this, at most this many times. */
const SHRINK: number = 0.01;
const MAX_SHRINKS: number = 18;
/** γ is short once (γλ)² is below this for every eigenvalue λ of the differential equations. */
const RESOLVED: number = 1e-4;
/** A correction may change M y by this many tolerances. */
export const ALLOWED_DRIFT: number = 1e-4;
const MAX_REFINEMENTS: number = 12;
/** The share of its right-hand side that an iterative solve may leave. */
const LINEAR_REDUCTION: number = 1e-8;

/**
 * M y' = f near one point, seen through the matrix M − γJ. For index 1 and γ → 0, the matrix
 * D = (M − γJ)⁻¹ M projects onto the directions that keep the algebraic equations, and I − D onto
 * the null space of M. So any linear solver will do, and no null space is ever computed.
 */
export class Linearization<V> {
  readonly f: Derivative<V>;
  /** f at the point. */
  readonly slope: V;
  /** The γ of the factors, or 0 if there are none. */
  gamma: number = 0;
  /** That γ is short beside every time scale of the differential equations. */
  private resolved: boolean = false;
  private time: number = 0;
  /** The size of step that scales finite differences. */
  private reach: number = 0;
  private readonly point: V;
  private readonly rowWeights: V;
  /** 1 in each row of M that is not zero. */
  private readonly differentialRows: V;
  private readonly product: V;
  private readonly part: V;
  private solver: LinearSolver<V> | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
    private readonly probe: MassProbe<V>,
  ) {
    const { space } = context;
    this.f = sumTerms(space, context.terms);
    this.slope = space.create();
    this.point = space.create();
    this.rowWeights = space.create();
    this.differentialRows = space.create();
    this.product = space.create();
    this.part = space.create();
  }

  /** Takes f and J at (t, y), and sets the error weights to those of y. False if that fails. */
  moveTo(t: number, y: V, span: number): boolean {
    const { space, weights, tolerance } = this.context;
    this.time = t;
    this.reach = 1e-3 * span;
    this.gamma = 0;
    space.copy(this.point, y);
    space.errorWeights(weights, y, y, tolerance);
    this.probe.rowWeights(t, weights, this.rowWeights);
    space.write(this.differentialRows, toArray(space, this.rowWeights).map(Math.sign));
    this.f(t, y, this.slope);
    return this.linearize();
  }

  factor(gamma: number): boolean {
    const fine = this.solver !== undefined && this.solver.factor(gamma, this.time) === undefined;
    this.gamma = fine ? gamma : 0;
    this.resolved = false;
    return fine;
  }

  /**
   * Shortens γ until it resolves every differential equation, and returns the index of the DAE.
   * Above index 1 no γ does, since the constraints act on M y itself, and D grows as γ^(1 − index).
   * The result is NaN if M − γJ is singular for every γ.
   */
  findIndex(gamma: number, v: V): number {
    const { space, weights } = this.context;
    const limit = RESOLVED / Math.sqrt(space.globalLength);
    let index = NaN;
    let lastSize = NaN;
    for (let round = 0; round <= MAX_SHRINKS; round++, gamma *= SHRINK) {
      if (!this.factor(gamma)) continue;
      space.divide(v, this.probe.vector, weights);
      this.removeTangent(v);
      const size = space.norm(this.part, weights);
      this.removeTangent(v);
      this.resolved = this.drift(v) <= limit;
      if (this.resolved) return 1;
      const power = Math.round(Math.log(lastSize / size) / Math.log(SHRINK));
      if (power >= 1 && power < Infinity) index = power + 1;
      lastSize = size;
    }
    this.gamma = 0;
    return index;
  }

  /**
   * Writes the correction at the point, for the longest γ at which it leaves M y as it is. A shorter
   * one would magnify the errors of J where the algebraic equations are nearly singular.
   */
  findCorrection(gamma: number, out: V): boolean {
    const { space, weights } = this.context;
    for (let round = 0, last = Infinity; round <= MAX_SHRINKS; round++, gamma *= SHRINK) {
      if (!this.factor(gamma)) continue;
      space.copy(out, this.slope);
      this.correction(out);
      const drift = this.drift(out);
      // If a drift within the tolerance persists, the equations constrain M y itself.
      if (drift <= ALLOWED_DRIFT || (drift > last / 2 && space.norm(out, weights) <= 1))
        return true;
      last = drift;
    }
    this.gamma = 0;
    return false;
  }

  /** Overwrites `b` with (M − γJ)⁻¹ b, or with NaN. */
  solve(b: V): void {
    const { solver, gamma } = this;
    solver?.track?.(this.time, this.point, this.slope, gamma);
    const tolerance = LINEAR_REDUCTION * this.residualNorm(b);
    if (gamma === 0 || solver?.solve(b, tolerance) !== undefined) this.context.space.fill(b, NaN);
  }

  /**
   * Overwrites a value of f with Newton's correction for the algebraic equations: the change of y
   * that cancels the part of f outside the range of M, and leaves M y as it is.
   */
  correction(v: V, refinements: number = MAX_REFINEMENTS): void {
    this.context.space.linearSum(v, this.gamma, v, 0, v);
    this.solve(v);
    for (let k = 0, last = Infinity; k < refinements; k++) {
      this.removeTangent(v);
      const drift = this.drift(v);
      if (!(drift > 0.01 * ALLOWED_DRIFT && drift < last / 2)) return;
      last = drift;
    }
  }

  /** Overwrites a value of f with the solution of M y' = f that keeps the algebraic equations. */
  derivative(v: V, scratch: V): void {
    const { space } = this.context;
    const { part, product } = this;
    if (!this.resolved && this.gamma !== 0) this.findIndex(this.gamma, scratch);
    space.multiply(scratch, v, this.differentialRows);
    space.fill(v, 0);
    for (let k = 0, last = Infinity; k < MAX_REFINEMENTS; k++) {
      this.mass.multiply(this.time, v, product);
      space.linearSum(product, 1, scratch, -1, product);
      this.solve(product);
      this.mass.multiply(this.time, product, part);
      this.solve(part);
      space.linearSum(v, 1, v, 1, part);
      const change = this.drift(part);
      if (!(change > 1e-12 * this.drift(v) && change < last / 2)) return;
      last = change;
    }
  }

  /** By how many tolerances a change `v` of y moves the differential components. */
  drift(v: V): number {
    this.mass.multiply(this.time, v, this.product);
    return this.context.space.norm(this.product, this.rowWeights);
  }

  /** About the rate at which the differential components change, in tolerances per unit time. */
  speed(): number {
    return this.context.space.norm(this.slope, this.rowWeights);
  }

  /** Whether f is exactly zero in every row of zeros of M, of which there is at least one. */
  isExactlyConsistent(): boolean {
    const { space } = this.context;
    const { differentialRows, product } = this;
    this.algebraicRowsOf(this.slope, product);
    const rows = space.dot(differentialRows, differentialRows);
    return rows < space.globalLength && space.dot(product, product) === 0;
  }

  persist(archive: Archive<V>): void {
    if (!archive.flag('used', this.solver !== undefined)) return;
    this.gamma = archive.number('gamma', this.gamma);
    const resolved = archive.flag('resolved', this.resolved);
    this.time = archive.number('time', this.time);
    this.reach = archive.number('reach', this.reach);
    for (const key of ['point', 'slope', 'rowWeights', 'differentialRows'] as const) {
      archive.vector(key, this[key]);
    }
    const solver = (this.solver ??= this.context.createLinearSolver(this.context.terms));
    if (solver.persist) solver.persist(archive.section('solver'));
    else if (archive.restoring && this.gamma !== 0 && this.linearize()) this.factor(this.gamma);
    this.resolved = resolved;
  }

  private linearize(): boolean {
    const solver = (this.solver ??= this.context.createLinearSolver(this.context.terms));
    return solver.linearize(this.time, this.point, this.slope, this.reach) === undefined;
  }

  /** Subtracts D v from v, and leaves it in `part`. */
  private removeTangent(v: V): void {
    const { part } = this;
    this.mass.multiply(this.time, v, part);
    this.solve(part);
    this.context.space.linearSum(v, 1, v, -1, part);
  }

  private algebraicRowsOf(b: V, out: V): void {
    const { space } = this.context;
    space.multiply(out, b, this.differentialRows);
    space.linearSum(out, 1, b, -1, out);
  }

  /** The size of a right-hand side, as Krylov solvers weigh their residuals. */
  private residualNorm(b: V): number {
    const { space, weights } = this.context;
    const scratch = b === this.part ? this.product : this.part;
    this.algebraicRowsOf(b, scratch);
    return space.norm(b, this.rowWeights) + space.norm(scratch, weights) / Math.abs(this.gamma);
  }
}
