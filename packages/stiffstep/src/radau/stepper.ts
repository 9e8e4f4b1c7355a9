import type { Archive, StepFailure, Stepper, StepperContext } from '@gnomon-ode/core';
import { OneStepMethod } from '../one-step-method.js';
import { valueWeights } from '../step-polynomial.js';
import { CollocationNewton } from './newton.js';
import type { RadauPlan } from './plan.js';
import { GAMMA, NODES, T_INVERSE } from './table.js';

const SAFETY: number = 0.9;
/** A step that could grow by less than this stays as it is, and keeps its factors. */
const WORTH_REFACTORING: number = 1.2;

/** A step of the three-stage Radau IIA method. Its error is that of the collocation polynomial. */
export class RadauStepper<V> extends OneStepMethod<V> implements Stepper<V> {
  readonly order: number = 5;
  private readonly newton: CollocationNewton<V>;
  /** W of the last accepted step. */
  private readonly previous: V[];
  private readonly row: Float64Array = new Float64Array(3);
  /** The weights of the last step's polynomial at the new nodes. */
  private readonly ahead: Float64Array[] = NODES.map(() => new Float64Array(4));
  /** The size of the last accepted step, or 0 if its polynomial says nothing of the next. */
  private lastStep: number = 0;
  /** `vectors` still holds the W of an accepted step. */
  private accepted: boolean = false;

  constructor(
    context: StepperContext<V>,
    private readonly plan: RadauPlan,
  ) {
    super(context, 'radau-iia5', 3, plan.shape, true);
    const { space } = context;
    this.newton = new CollocationNewton(context, plan, this.f, this.solver, this.vectors);
    this.previous = [space.create(), space.create(), space.create()];
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { newton, context } = this;
    this.begin(t, h, y);
    if (this.accepted) this.retireStages();
    const failure = this.solveStages(t, h);
    if (failure !== undefined) return failure;
    context.space.combine(yNew, 4, this.plan.states[2], this.vectors);
    if (!context.estimateError) return 0;
    newton.track(t, h);
    const error = this.interpolant.error(this.f, this.solver, t, h, h / GAMMA, newton.scratch);
    return typeof error === 'number' ? this.kink.judge(error, this.kink.measure(h)) : error;
  }

  accept(_t: number, h: number, _y: V, yNew: V): void {
    this.accepted = true;
    this.lastStep = h;
    this.kink.accept(h);
    this.start?.accept(yNew);
  }

  restart(nearby: boolean): void {
    this.lastStep = 0;
    this.restartShared();
    if (!nearby || this.start) this.newton.distrust();
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    const { newton } = this;
    // A step that took many iterations is near the size at which they fail.
    const safety = (SAFETY * 15) / (14 + Math.min(newton.iterations, 7));
    const ratio = this.control.propose(h, error, accepted, safety);
    if (ratio === undefined || !accepted || newton.stale) return ratio;
    return ratio >= 0.95 && ratio <= WORTH_REFACTORING ? 1 : ratio;
  }

  persist(archive: Archive<V>): void {
    this.lastStep = archive.number('lastStep', this.lastStep);
    this.accepted = archive.flag('accepted', this.accepted);
    if (!this.accepted) {
      for (let j = 0; j < 3; j++) archive.vector(`previous${j}`, this.previous[j]);
    }
    this.persistShared(archive);
    this.newton.persist(archive.section('newton'));
  }

  private retireStages(): void {
    const { vectors, previous } = this;
    this.accepted = false;
    for (let j = 0; j < 3; j++) {
      const free = previous[j];
      previous[j] = vectors[j + 1];
      vectors[j + 1] = free;
    }
  }

  private solveStages(t: number, h: number): StepFailure | undefined {
    const { newton } = this;
    const { adaptive, progress } = this.context;
    // Once a prediction has led astray, y itself is the safer guess.
    const astray = progress.retryAfter === 'non-finite';
    const oldJacobian = !newton.stale;
    this.predict(astray ? 0 : this.lastStep, h);
    let failure = newton.solve(t, h);
    if (failure !== undefined && (adaptive ? oldJacobian : oldJacobian || this.lastStep !== 0)) {
      newton.distrust();
      this.predict(adaptive && !astray ? this.lastStep : 0, h);
      failure = newton.solve(t, h);
    }
    if (failure !== undefined) newton.distrust();
    return failure;
  }

  /** Guesses W from the polynomial of a last step of this size, or as zero if it is 0. */
  private predict(lastStep: number, h: number): void {
    const { vectors, ahead, row } = this;
    const { space } = this.context;
    if (lastStep === 0) {
      for (let i = 1; i <= 3; i++) space.fill(vectors[i], 0);
      return;
    }
    const { shape, states } = this.plan;
    for (let i = 0; i < 3; i++) valueWeights(shape.powers, 1 + (NODES[i] * h) / lastStep, ahead[i]);
    for (let i = 0; i < 3; i++) {
      const inverse = T_INVERSE[i];
      for (let j = 0; j < 3; j++) {
        let sum = 0;
        for (let k = 0; k < 3; k++) sum += inverse[k] * (ahead[k][j + 1] - states[2][j + 1]);
        row[j] = sum;
      }
      space.combine(vectors[i + 1], 3, row, this.previous);
    }
  }
}
