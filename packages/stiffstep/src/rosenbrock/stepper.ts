import type { Archive, StepFailure, Stepper, StepperContext } from '@gnomon-ode/core';
import { OneStepMethod } from '../one-step-method.js';
import type { RosenbrockPlan } from './plan.js';
import { TimeDerivative } from './time-derivative.js';

const SAFETY: number = 0.9;
/** No iteration follows to mend an iterative solve, and later stages magnify its error. */
const LINEAR_TOLERANCE: number = 1e-3;

/** A Rosenbrock step: one Jacobian, one factorisation, and one linear solve a stage. */
export class RosenbrockStepper<V> extends OneStepMethod<V> implements Stepper<V> {
  readonly order: number;
  /** f at the start of the step. */
  private readonly slope: V;
  private readonly scratch: V;
  private readonly timeDerivative: TimeDerivative<V>;
  /** ∂f/∂t, then the stage vectors. */
  private readonly operands: V[];
  private readonly row: Float64Array;
  /** J, f and ∂f/∂t are those of the point that the next attempt starts from. */
  private linearized: boolean = false;

  constructor(
    context: StepperContext<V>,
    private readonly plan: RosenbrockPlan,
  ) {
    super(context, plan.table.name, plan.table.order - 1, plan.shape, false);
    this.order = plan.table.order;
    this.slope = context.space.create();
    this.scratch = context.space.create();
    this.timeDerivative = new TimeDerivative(context, this.f);
    this.operands = this.vectors.slice();
    this.operands[0] = this.timeDerivative.value;
    this.row = new Float64Array(plan.stages + 1);
  }

  attempt(t: number, h: number, from: V, yNew: V): number | StepFailure {
    const { solver, context, plan } = this;
    const y = this.begin(t, h, from);
    const gamma = plan.table.gamma * h;
    const failure =
      this.linearize(t, h, y) ?? solver.factor(gamma, t) ?? this.runStages(t, h, yNew);
    if (failure !== undefined) return failure;
    if (!context.estimateError) return 0;
    const atEnd = context.space.norm(this.vectors[plan.stages], context.weights);
    if (!(atEnd <= 1 && context.adaptive)) return atEnd;
    solver.track?.(t, y, this.slope, gamma);
    const inside = this.interpolant.error(this.f, solver, t, h, gamma, this.scratch);
    return typeof inside === 'number' ? Math.max(atEnd, inside) : inside;
  }

  accept(_t: number, _h: number, _y: V, yNew: V): void {
    this.linearized = false;
    this.start?.accept(yNew);
  }

  restart(): void {
    this.linearized = false;
    this.control.reset();
    this.start?.restart();
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    return this.control.propose(h, error, accepted, SAFETY);
  }

  persist(archive: Archive<V>): void {
    this.persistShared(archive);
  }

  private linearize(t: number, h: number, y: V): StepFailure | undefined {
    const { slope } = this;
    // After any other failure, the differences may have reached to where f is not valid.
    if (this.linearized && this.context.progress.retryAfter === 'error-test') return undefined;
    this.f(t, y, slope);
    this.timeDerivative.update(t, h, y, slope, this.scratch);
    const failure = this.solver.linearize(t, y, slope, h);
    this.linearized = failure === undefined;
    return failure;
  }

  /** `yNew` holds each stage's state in turn. */
  private runStages(t: number, h: number, yNew: V): StepFailure | undefined {
    const { vectors, solver, slope } = this;
    const { space } = this.context;
    const { stages, states, table } = this.plan;
    for (let i = 0; i < stages; i++) {
      const u = vectors[i + 1];
      if (i === 0) {
        space.copy(u, slope);
      } else {
        space.combine(yNew, i + 1, states[i], vectors);
        this.f(t + table.c[i] * h, yNew, u);
      }
      this.completeRightSide(i, t, h);
      solver.track?.(t, vectors[0], slope, table.gamma * h);
      const failure = solver.solve(u, LINEAR_TOLERANCE);
      if (failure !== undefined) return failure;
    }
    space.linearSum(yNew, 1, yNew, 1, vectors[stages]);
    return undefined;
  }

  /** Turns the f in stage vector `i` into the right side of its linear system. */
  private completeRightSide(i: number, t: number, h: number): void {
    const { operands, row, scratch } = this;
    const { space, mass } = this.context;
    const { couplings, table, stages } = this.plan;
    const coupling = couplings[i];
    const u = operands[i + 1];
    const gamma = table.gamma * h;
    row[0] = this.timeDerivative.nonzero ? gamma * h * table.d[i] : 0;
    for (let j = 1; j <= i; j++) row[j] = mass ? 0 : coupling[j];
    row[i + 1] = gamma;
    space.combine(u, i + 2, row, operands);
    if (mass === undefined || i === 0) return;
    const product = operands[stages + 1];
    space.combine(scratch, i + 1, coupling, operands);
    mass.multiply(t, scratch, product);
    space.linearSum(u, 1, u, 1, product);
  }
}
