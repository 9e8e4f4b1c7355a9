import { singleRateControllers } from '@gnomon-ode/controllers';
import type { Archive, Controller, Stepper, StepperContext } from '@gnomon-ode/core';
import { estimateFirstStep } from '@gnomon-ode/integrator/internal';
import type { RegisterStage, RegisterWeights } from './explicit-table.js';
import type { ExplicitPlan } from './plan.js';
import { stageHookOf, type StageHook } from './stage-hook.js';

/**
 * A low-storage explicit step. Beside the loop's two states it holds one slope, at most one more
 * register and, for adaptive steps, the error. It keeps no stages, so the loop interpolates.
 */
export class RegisterStepper<V> implements Stepper<V> {
  readonly order: number;
  readonly errorOrder: number | undefined;
  readonly defaultController: Controller;
  readonly stageHook: boolean = true;
  private readonly afterStage: StageHook<V>;
  /** y, u, v and the slope. */
  private readonly registers: V[];
  private readonly error: V | undefined;
  private readonly row: Float64Array = new Float64Array(4);
  /** The time at which the slope was taken at the result of the last attempt, if it was. */
  private endTime: number = NaN;
  private accepted: boolean = false;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly plan: ExplicitPlan,
    private readonly form: readonly RegisterStage[],
  ) {
    this.defaultController = context.createController(
      'predictive',
      singleRateControllers.predictive,
    );
    const { space } = context;
    this.order = plan.table.order;
    this.errorOrder = plan.errorOrder;
    this.afterStage = stageHookOf(context);
    const slope = space.create();
    this.registers = [slope, slope, form.some((stage) => stage.v) ? space.create() : slope, slope];
    this.error = context.estimateError && plan.errorWeights ? space.create() : undefined;
  }

  attempt(t: number, h: number, y: V, yNew: V): number {
    const { registers, form, error } = this;
    const { space, rhs, weights, work } = this.context;
    const { c, errorWeights, endWeights } = this.plan;
    const slope = registers[3];
    registers[0] = registers[1] = y;
    const slopeKnown = this.accepted && this.endTime === t;
    this.restart();
    for (let i = 0; i < form.length; i++) {
      const { u, v } = form[i];
      if (i > 0 || !slopeKnown) rhs(t + c[i] * h, registers[1], slope);
      if (error !== undefined && errorWeights) {
        space.linearSum(error, i === 0 ? 0 : 1, error, h * (endWeights ?? errorWeights)[i], slope);
      }
      if (v) this.update(registers[2], v, h);
      this.update(yNew, u, h);
      this.afterStage?.(t + (i + 1 < form.length ? c[i + 1] : 1) * h, yNew);
      registers[1] = yNew;
    }
    work.maxStages = Math.max(work.maxStages, form.length);
    if (error === undefined) return 0;
    if (endWeights) {
      rhs((this.endTime = t + h), yNew, slope);
      space.linearSum(error, 1, error, h * endWeights[form.length], slope);
    }
    return space.norm(error, weights);
  }

  accept(): void {
    this.accepted = true;
  }

  restart(): void {
    this.accepted = false;
    this.endTime = NaN;
  }

  persist(archive: Archive<V>): void {
    this.accepted = archive.flag('accepted', this.accepted);
    this.endTime = archive.number('endTime', this.endTime);
    if (!Number.isNaN(this.endTime)) archive.vector('endSlope', this.registers[3]);
  }

  /** The loop's own estimate, made in the slope and the error, which saves it a vector. */
  firstStep(t: number, y: V, tEnd: number): number {
    const { context, registers, error = context.space.create() } = this;
    this.restart();
    return estimateFirstStep(context, this.errorOrder ?? 1, t, y, tEnd, [registers[3], error]);
  }

  private update(out: V, weights: RegisterWeights, h: number): void {
    const { row } = this;
    for (let j = 0; j < 3; j++) row[j] = weights[j];
    row[3] = h * weights[3];
    this.context.space.combine(out, 4, row, this.registers);
  }
}
