import {
  InputError,
  sumTerms,
  type Archive,
  type Derivative,
  type LinearSolver,
  type MassMatrix,
  type StepperContext,
} from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import { estimateFirstStep } from '@gnomon-ode/integrator/internal';
import { MassProbe, SINGULAR_CONDITION } from './mass-probe.js';

/** A distance from the constraints, in tolerances, that needs no correction. */
const NEGLIGIBLE: number = 0.01;
/** A distance that an interpolated or rounded state may have. It is corrected, not refused. */
const FORGIVEN: number = 30;
/** With fixed steps the tolerance says nothing of accuracy, so this share of y is forgiven too. */
const FORGIVEN_SHARE: number = 0.01;
const MAX_ROUNDS: number = 30;
const STUCK_AFTER: number = 5;

/**
 * The start of a run with a mass matrix, and each restart. As γ → 0, the linearly implicit Euler
 * increment (M − γJ)⁻¹ γ f vanishes if y meets the algebraic equations, and otherwise tends to
 * the jump in the null space of M that would make it meet them. So no null space is computed.
 */
export class ConsistentStart<V> {
  readonly probe: MassProbe<V>;
  private readonly f: Derivative<V>;
  private readonly slope: V;
  private readonly increment: V;
  /** The corrected start, if `corrected`. */
  private readonly state: V;
  /** The result of the last step, if `stepped`. */
  private readonly result: V;
  private solver: LinearSolver<V> | undefined = undefined;
  private pending: boolean = true;
  private singular: boolean = false;
  private corrected: boolean = false;
  private stepped: boolean = false;
  private accepted: boolean = false;
  /** The failed attempts at the present step. */
  private failures: number = 0;
  /** About the norm of y', for a singular matrix. */
  private speed: number = 0;

  /** @param getSolver The solver is linearised and factored anew after a restart. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
    private readonly getSolver: () => LinearSolver<V>,
  ) {
    const { space } = context;
    this.probe = new MassProbe(context, mass);
    this.f = sumTerms(space, context.terms);
    this.slope = space.create();
    this.increment = space.create();
    this.state = space.create();
    this.result = space.create();
  }

  /** The state that an attempt starts from: `y`, or a copy that meets the algebraic equations. */
  begin(t: number, h: number, y: V): V {
    if (this.accepted) this.accepted = this.corrected = false;
    if (this.pending) {
      this.corrected = false;
      this.singular = this.probe.isSingular(t);
      if (this.singular) this.examine(t, h, y);
      this.pending = false;
    }
    return this.startOf(y);
  }

  /**
   * Asked once before each attempt. A step may end off the algebraic equations, and then no next
   * one is short enough. So after several failures the stepper restarts, which corrects the state.
   */
  isStuck(): boolean {
    this.failures = this.context.progress.retryAfter === undefined ? 0 : this.failures + 1;
    return this.singular && this.failures === STUCK_AFTER;
  }

  /** What `begin` returned for the last attempt. */
  startOf(y: V): V {
    return this.corrected ? this.state : y;
  }

  accept(yNew: V): void {
    this.accepted = this.stepped = true;
    if (this.singular) this.context.space.copy(this.result, yNew);
  }

  restart(): void {
    this.pending = true;
  }

  firstStep(order: number, t: number, y: V, tEnd: number): number {
    const { context } = this;
    this.begin(t, 1e-3 * (tEnd - t), y);
    if (!this.singular) {
      return estimateFirstStep(context, order, t, y, tEnd, [this.slope, this.increment]);
    }
    const span = Math.abs(tEnd - t);
    const natural = this.speed > 0 ? Math.min(1e-3 * span, 10 / this.speed) : 1e-6 * span;
    return Math.min(span, Math.max(natural, 1000 * Number.EPSILON * Math.abs(t)));
  }

  persist(archive: Archive<V>): void {
    this.pending = archive.flag('pending', this.pending);
    this.singular = archive.flag('singular', this.singular);
    this.corrected = archive.flag('corrected', this.corrected);
    this.stepped = archive.flag('stepped', this.stepped);
    this.accepted = archive.flag('accepted', this.accepted);
    this.speed = archive.number('speed', this.speed);
    if (this.corrected) archive.vector('state', this.state);
    if (this.singular) archive.vector('result', this.result);
    this.probe.persist(archive.section('probe'));
  }

  /** A failure of the solver is left for the step itself to meet and report. */
  private examine(t: number, h: number, y: V): void {
    this.speed = 0;
    if (!this.linearize(t, h, y)) return;
    const massSize = this.probe.size(t);
    let gamma = 1e-4 * h;
    for (let round = 0; round < MAX_ROUNDS; round++, gamma *= 0.01) {
      const distance = this.eulerIncrement(t, gamma, y);
      if (!(distance < Infinity)) return;
      if (distance <= NEGLIGIBLE) {
        this.speed = distance / Math.abs(gamma);
        return;
      }
      if (this.isInNullSpace(t, massSize)) return this.correct(t, h, gamma, y, distance);
    }
  }

  private isInNullSpace(t: number, massSize: number): boolean {
    const { increment, state } = this;
    const { space } = this.context;
    this.mass.multiply(t, increment, state);
    const image = Math.sqrt(space.dot(state, state) / space.dot(increment, increment));
    return image * SINGULAR_CONDITION <= massSize;
  }

  /** Newton's method on the algebraic equations, which leaves M y as it is. */
  private correct(t: number, h: number, gamma: number, y: V, distance: number): void {
    const { state, increment } = this;
    const { space } = this.context;
    if (distance > this.allowedDistance(y)) throw this.refusal(t, y);
    space.copy(state, y);
    this.corrected = true;
    for (let round = 0; round < MAX_ROUNDS && distance < Infinity; round++) {
      space.linearSum(state, 1, state, 1, increment);
      if (distance <= NEGLIGIBLE || !this.linearize(t, h, state)) return;
      distance = this.eulerIncrement(t, gamma, state);
    }
  }

  private allowedDistance(y: V): number {
    const { space, weights, adaptive } = this.context;
    if (!this.stepped) return FORGIVEN;
    // If the state is our own, the equations have jumped, and algebraic components jump with them.
    space.linearSum(this.state, 1, y, -1, this.result);
    if (space.norm(this.state, weights) === 0) return Infinity;
    return adaptive ? FORGIVEN : Math.max(FORGIVEN, FORGIVEN_SHARE * space.norm(y, weights));
  }

  private linearize(t: number, h: number, y: V): boolean {
    this.f(t, y, this.slope);
    return (this.solver ??= this.getSolver()).linearize(t, y, this.slope, h) === undefined;
  }

  /** Returns its norm, or NaN if it cannot be had. */
  private eulerIncrement(t: number, gamma: number, y: V): number {
    const { solver, slope, increment } = this;
    const { space, weights } = this.context;
    if (solver === undefined || solver.factor(gamma, t) !== undefined) return NaN;
    solver.track?.(t, y, slope, gamma);
    space.linearSum(increment, gamma, slope, 0, slope);
    const failure = solver.solve(increment, 1e-6 * space.norm(increment, weights));
    return failure === undefined ? space.norm(increment, weights) : NaN;
  }

  private refusal(t: number, y: V): InputError {
    const { space, weights, problem } = this.context;
    const [values, jump, scale] = [y, this.increment, weights].map((x) => toArray(space, x));
    let worst = 0;
    for (let i = 1; i < jump.length; i++) {
      if (Math.abs(jump[i] * scale[i]) > Math.abs(jump[worst] * scale[worst])) worst = i;
    }
    const name = problem?.names?.[worst] ?? `y[${worst}]`;
    const wanted = Number((values[worst] + jump[worst]).toPrecision(6));
    const reason =
      `the state at t = ${t} is inconsistent: it does not meet the algebraic equations of the ` +
      `singular mass matrix. ${name} is ${values[worst]}, and they ask for about ${wanted}.`;
    return new InputError(this.stepped ? 'y' : 'y0', reason);
  }
}
