import { singleRateControllers } from '@gnomon-ode/controllers';
import type { Controller, Stepper, StepperContext } from '@gnomon-ode/core';
import { estimateFirstStep } from '@gnomon-ode/integrator/internal';
import type { RegisterStage, RegisterWeights } from './explicit-table.js';
import type { ExplicitPlan } from './plan.js';

/**
 * A low-storage explicit step. Beside the loop's two states it holds one slope, at most one more
 * register and, for adaptive steps, the error. Nothing carries over, so the loop interpolates.
 */
export class RegisterStepper<V> implements Stepper<V> {
  readonly order: number;
  readonly errorOrder: number | undefined;
  readonly defaultController: Controller = singleRateControllers.predictive();
  /** y, u, v and the slope. */
  private readonly registers: V[];
  private readonly error: V | undefined;
  private readonly row: Float64Array = new Float64Array(4);

  constructor(
    private readonly context: StepperContext<V>,
    private readonly plan: ExplicitPlan,
    private readonly form: readonly RegisterStage[],
  ) {
    const { space } = context;
    this.order = plan.table.order;
    this.errorOrder = plan.errorOrder;
    const slope = space.create();
    this.registers = [slope, slope, form.some((stage) => stage.v) ? space.create() : slope, slope];
    this.error = context.estimateError && plan.errorWeights ? space.create() : undefined;
  }

  attempt(t: number, h: number, y: V, yNew: V): number {
    const { registers, form, error } = this;
    const { space, rhs, weights, work } = this.context;
    const { c, errorWeights } = this.plan;
    const slope = registers[3];
    registers[0] = registers[1] = y;
    for (let i = 0; i < form.length; i++) {
      const { u, v } = form[i];
      rhs(t + c[i] * h, registers[1], slope);
      if (error !== undefined && errorWeights) {
        space.linearSum(error, i === 0 ? 0 : 1, error, h * errorWeights[i], slope);
      }
      if (v) this.update(registers[2], v, h);
      this.update(yNew, u, h);
      registers[1] = yNew;
    }
    work.maxStages = Math.max(work.maxStages, form.length);
    return error === undefined ? 0 : space.norm(error, weights);
  }

  /** The loop's own estimate, made in the slope and the error, which saves it a vector. */
  firstStep(t: number, y: V, tEnd: number): number {
    const { context, registers, error = context.space.create() } = this;
    return estimateFirstStep(context, this.errorOrder ?? 1, t, y, tEnd, [registers[3], error]);
  }

  private update(out: V, weights: RegisterWeights, h: number): void {
    const { row } = this;
    for (let j = 0; j < 3; j++) row[j] = weights[j];
    row[3] = h * weights[3];
    this.context.space.combine(out, 4, row, this.registers);
  }
}
