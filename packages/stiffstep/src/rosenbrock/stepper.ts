import type { Archive, StepFailure, Stepper, StepperContext } from '@gnomon-ode/core';
import { isMatrixFree } from '@gnomon-ode/core/internal';
import { OneStepMethod } from '../one-step/base.js';
import { LastStage } from './last-stage.js';
import { LINEAR_TOLERANCE, type RosenbrockPlan } from './plan.js';
import type { KernelFrame, RosenbrockKernel, smallKernels } from './small-kernel.js';
import { TimeDerivative } from './time-derivative.js';

/** A Rosenbrock step: one Jacobian, one factorisation, and one linear solve a stage. */
export class RosenbrockStepper<V> extends OneStepMethod<V> implements Stepper<V> {
  readonly order: number;
  /** f at the start of the step. */
  private readonly slope: V;
  private readonly scratch: V;
  private readonly timeDerivative: TimeDerivative<V>;
  /** ∂f/∂t, then the stage vectors. */
  private readonly operands: V[];
  private row: Float64Array | undefined = undefined;
  private readonly last: LastStage<V>;
  private readonly kernel: RosenbrockKernel | undefined;
  private readonly frame: KernelFrame<V>;
  /** J, f and ∂f/∂t are those of the point that the next attempt starts from. */
  private linearized: boolean = false;

  constructor(
    context: StepperContext<V>,
    private readonly plan: RosenbrockPlan,
    kernels: ReturnType<typeof smallKernels>,
  ) {
    super(context, plan.table.order - 1, plan.shape, false);
    this.order = plan.table.order;
    this.slope = context.space.create();
    this.scratch = context.space.create();
    this.timeDerivative = new TimeDerivative(context, this.f);
    this.operands = this.vectors.slice();
    this.operands[0] = this.timeDerivative.value;
    const { f, solver, vectors, slope, timeDerivative, scratch } = this;
    const { weights, mass, adaptive, estimateError } = context;
    const last = (this.last = new LastStage(
      context,
      f,
      solver,
      vectors,
      slope,
      1 / plan.table.gamma,
    ));
    this.frame = { f, solver, vectors, slope, timeDerivative, last, scratch, weights };
    const plain = !mass && adaptive && estimateError;
    this.kernel = plain ? kernels(context) : undefined;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { solver, context, plan } = this;
    this.vectors[0] = y;
    const gamma = plan.table.gamma * h;
    const failure = this.linearize(t, h, y) ?? solver.factor(gamma, t);
    if (failure !== undefined) return failure;
    this.last.begin(t, h, gamma, yNew);
    const kernel = isMatrixFree(solver) ? undefined : this.kernel;
    const error = kernel
      ? kernel(this.frame, t, h, yNew)
      : (this.runStages(t, h, yNew) ?? (context.estimateError ? this.estimate(t, h) : 0));
    return typeof error === 'number' ? this.last.judge(error) : error;
  }

  accept(): void {
    this.linearized = false;
  }

  restart(nearby: boolean): void {
    if (!nearby) this.last.check?.reset();
    this.timeDerivative.reset();
    this.linearized = false;
    this.control.reset();
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    return this.control.ratio(h, error, accepted);
  }

  persist(archive: Archive<V>): void {
    this.timeDerivative.persist(archive);
    this.last.check?.persist(archive.section('check'));
    this.persistShared(archive);
  }

  private linearize(t: number, h: number, y: V): StepFailure | undefined {
    const { slope, timeDerivative } = this;
    // After any other failure, the differences may have reached to where f is not valid.
    if (this.linearized && this.context.progress.retryAfter === 'error-test') {
      if (!timeDerivative.assumed) return undefined;
      timeDerivative.reset();
      timeDerivative.update(t, h, y, slope, this.scratch);
      return undefined;
    }
    this.f(t, y, slope);
    timeDerivative.update(t, h, y, slope, this.scratch);
    const failure = this.solver.linearize(t, y, slope, h);
    this.linearized = failure === undefined;
    return failure;
  }

  private estimate(t: number, h: number): number | StepFailure {
    const { solver, vectors } = this;
    const { space, weights } = this.context;
    const { stages, table } = this.plan;
    const atEnd = space.norm(vectors[stages], weights);
    if (!(atEnd <= 1)) return atEnd;
    solver.track?.(t, vectors[0], this.slope, table.gamma * h);
    const inside = this.interpolant.error(this.f, solver, t, h, table.gamma * h, this.scratch);
    return typeof inside === 'number' ? Math.max(atEnd, inside) : inside;
  }

  /** `yNew` holds each stage's state in turn. */
  private runStages(t: number, h: number, yNew: V): StepFailure | undefined {
    const { vectors, solver, slope, last } = this;
    const { space } = this.context;
    const { stages, states, table } = this.plan;
    const gamma = table.gamma * h;
    for (let i = 0; i < stages; i++) {
      const u = vectors[i + 1];
      if (i === 0) {
        space.copy(u, slope);
      } else {
        space.combine(yNew, i + 1, states[i], vectors);
        this.f(t + table.c[i] * h, yNew, u);
      }
      const check = i >= stages - 2 ? last.check : undefined;
      if (check) space.copy(i === stages - 1 ? last.slope : last.earlierSlope, u);
      this.completeRightSide(i, t, h);
      if (check && i === stages - 1) last.watch(check, u, space.norm(u, check.weights));
      solver.track?.(t, vectors[0], slope, gamma);
      const failure = solver.solve(u, LINEAR_TOLERANCE);
      if (failure !== undefined) return failure;
    }
    space.linearSum(yNew, 1, yNew, 1, vectors[stages]);
    return undefined;
  }

  /** Turns the f in stage vector `i` into the right side of its linear system. */
  private completeRightSide(i: number, t: number, h: number): void {
    const { operands, scratch } = this;
    const { space, mass } = this.context;
    const { couplings, table, stages } = this.plan;
    const row = (this.row ??= new Float64Array(stages + 1));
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
