import { StepControl } from '@gnomon-ode/controllers/internal';
import {
  InputError,
  type Archive,
  type IntegrationErrorCode,
  type Progress,
  type StepCounts,
  type StepFailure,
  type Stepper,
  type StepperContext,
} from '@gnomon-ode/core';
import { describeValue, isFiniteVector } from '@gnomon-ode/core/internal';
import type { SignConstraints } from './constraints.js';
import { estimateFirstStep } from './first-step.js';
import { FixedGrid } from './fixed-grid.js';
import { LastStep } from './last-step.js';
import type { Relaxation } from './relaxation.js';
import { nudge, stepTo } from './time-arithmetic.js';

/** Enough to shrink a step by more than twenty orders of magnitude. */
const MAX_FAILURES: number = 40;
const RATIO_AFTER_FAILURE: number = 0.25;
/** A step may grow this much to land on its target, which avoids a sliver after it. */
const LANDING_STRETCH: number = 1.01;

/** What the stepper is told before its next attempt. Until then, the last step stays readable. */
const NO_RESTART: number = 0;
const NEARBY_RESTART: number = 1;
const FULL_RESTART: number = 2;

export interface LoopParts<V> {
  readonly context: StepperContext<V>;
  readonly stepper: Stepper<V>;
  readonly progress: Progress;
  readonly counts: StepCounts;
  readonly constraints?: SignConstraints<V> | undefined;
  readonly relaxation?: Relaxation<V> | undefined;
}

/** The one time loop: it sizes attempts, tests their results, and retries those that fail. */
export class TimeLoop<V> {
  readonly context: StepperContext<V>;
  readonly stepper: Stepper<V>;
  readonly constraints: SignConstraints<V> | undefined;
  /** It holds the present time and state, as `to` and `after`. */
  readonly last: LastStep<V>;
  fixedStep: number | undefined;
  /** The magnitude of the next adaptive step, or 0 if it must be estimated. */
  nextStep: number = 0;
  /** The error norm of the last accepted step. */
  error: number = 0;
  /** The size of the last attempt that failed for a reason other than the error test. */
  private failedStep: number = 0;
  private readonly progress: Progress;
  private readonly counts: StepCounts;
  private readonly relaxation: Relaxation<V> | undefined;
  private readonly control: StepControl<V>;
  private readonly grid: FixedGrid = new FixedGrid();
  private readonly minStep: number;
  private readonly maxStep: number;
  private restart: number = NO_RESTART;
  /** The right side jumps at the present time, and must be evaluated just after it. */
  private atJump: boolean = false;
  /** The norm of the state in its own weights. */
  private size: number = 0;
  private recentFailure: StepFailure | undefined = undefined;
  private stepsAtFailure: number = 0;
  private retryRatio: number = RATIO_AFTER_FAILURE;
  private spare: V | undefined = undefined;

  constructor(parts: LoopParts<V>) {
    const { context, stepper } = parts;
    const { space, options } = context;
    this.context = context;
    this.stepper = stepper;
    this.progress = parts.progress;
    this.counts = parts.counts;
    this.constraints = parts.constraints;
    this.relaxation = parts.relaxation;
    this.last = new LastStep(context, stepper, space.create(), space.create());
    this.last.original = parts.relaxation?.original;
    this.control = new StepControl(stepper, context);
    this.fixedStep = options.fixedStep;
    this.minStep = options.minStep ?? 0;
    this.maxStep = options.maxStep ?? Infinity;
  }

  /** A vector for use between steps. */
  get scratch(): V {
    return (this.spare ??= this.context.space.create());
  }

  /** Goes on from a copy of `y`, as after a small change of the problem. */
  start(t: number, y: V): void {
    const { last, context } = this;
    if (y !== last.after) context.space.copy(last.after, y);
    last.from = last.to = t;
    last.h = 0;
    this.atJump = false;
    this.recentFailure = undefined;
    this.grid.reset();
    this.requestRestart(NEARBY_RESTART);
    this.size = context.space.errorWeights(context.weights, y, y, context.tolerance);
    this.relaxation?.start(last.after);
  }

  /** Forgets the step size, and all that the stepper and the controller have learnt. */
  reset(): void {
    this.nextStep = 0;
    this.requestRestart(FULL_RESTART);
  }

  /** Declares that the right side jumps at the present time. The step size is kept. */
  markJump(): void {
    this.atJump = true;
    this.requestRestart(FULL_RESTART);
  }

  /**
   * Takes one step towards `target`, and never past it. If the right side jumps there, it is
   * evaluated only on this side. After a failure the state is still the last good one.
   */
  step(target: number, jumpsAtTarget: boolean): IntegrationErrorCode | undefined {
    const { last } = this;
    const direction = target > last.to ? 1 : -1;
    const t = this.atJump ? nudge(last.to, direction) : last.to;
    const end = jumpsAtTarget ? nudge(target, -direction) : target;
    last.from = last.to;
    last.h = 0;
    if ((end - t) * direction <= 0) {
      // No double lies between the two times.
      last.to = target;
      return undefined;
    }
    if (!(this.size * Number.EPSILON <= 1)) {
      const fault = this.stateFault();
      if (fault) return fault;
    }
    if (this.restart !== NO_RESTART) this.restartStepper();
    this.progress.retryAfter = undefined;
    this.progress.limit = end;
    return this.fixedStep === undefined
      ? this.stepAdaptively(t, end, target, direction)
      : this.stepOnGrid(t, end, target, direction * this.fixedStep);
  }

  /** Repeats the last failed attempt, so that a watcher of the terms can see what goes wrong. */
  replayFailure(): void {
    const { last } = this;
    if (this.recentFailure === undefined) return;
    const t = this.atJump ? nudge(last.to, Math.sign(this.failedStep)) : last.to;
    this.stepper.restart?.(false);
    this.stepper.stableStep?.(t, last.after);
    this.stepper.attempt(t, this.failedStep, last.after, last.before);
    this.reset();
  }

  persist(archive: Archive<V>): void {
    const { progress, context, last } = this;
    this.nextStep = archive.number('nextStep', this.nextStep);
    this.error = archive.number('error', this.error);
    this.restart = archive.number('restart', this.restart);
    this.atJump = archive.flag('atJump', this.atJump);
    this.size = archive.number('size', this.size);
    if (this.fixedStep !== undefined) this.fixedStep = archive.number('fixedStep', this.fixedStep);
    progress.steps = archive.number('steps', progress.steps);
    progress.attempts = archive.number('attempts', progress.attempts);
    progress.retryAfter = archive.json('retryAfter', progress.retryAfter ?? null) ?? undefined;
    archive.vector('weights', context.weights);
    this.grid.persist(archive.section('grid'));
    this.control.persist(archive.section('control'));
    this.relaxation?.persist(archive.section('relaxation'));
    this.stepper.persist?.(archive.section('stepper'));
    last.persist(archive.section('last'));
  }

  private requestRestart(kind: number): void {
    if (this.progress.attempts > 0 && kind > this.restart) this.restart = kind;
  }

  private restartStepper(): void {
    this.stepper.restart?.(this.restart === NEARBY_RESTART);
    if (this.restart === FULL_RESTART) this.control.reset();
    // It starts again from order 1, for which the old step is far too long.
    if (this.stepper.multistep) this.nextStep = 0;
    this.restart = NO_RESTART;
  }

  private stateFault(): IntegrationErrorCode | undefined {
    const { space, weights, adaptive } = this.context;
    if (!isFiniteVector(space, this.last.after, this.scratch)) return 'non-finite';
    if (!isFiniteVector(space, weights, this.scratch)) return 'zero-weight';
    return adaptive ? 'too-much-accuracy' : undefined;
  }

  private firstStep(t: number, end: number): number {
    const { context, stepper, last } = this;
    if (context.options.initialStep !== undefined) return context.options.initialStep;
    if (stepper.firstStep) return stepper.firstStep(t, last.after, end);
    const order = stepper.errorOrder ?? 1;
    return estimateFirstStep(context, order, t, last.after, end, [this.scratch, last.before]);
  }

  private stepAdaptively(
    t: number,
    end: number,
    target: number,
    direction: number,
  ): IntegrationErrorCode | undefined {
    const { stepper, last, minStep } = this;
    const remaining = (end - t) * direction;
    let wanted = this.nextStep > 0 ? this.nextStep : this.firstStep(t, end);
    for (let failures = 0; failures < MAX_FAILURES; failures++) {
      let limit = this.maxStep;
      if (stepper.stableStep) limit = Math.min(limit, stepper.stableStep(t, last.after));
      if (Number.isNaN(limit)) {
        this.reject(direction * Math.min(wanted, remaining), 'non-finite', failures);
        continue;
      }
      const size = Math.min(Math.max(wanted, minStep), limit);
      const reach = failures > 0 ? size : Math.min(size * LANDING_STRETCH, limit * (1 + 1e-9));
      const lands = remaining <= reach;
      if (!lands && !(size >= minStep && size > 4 * Number.EPSILON * Math.abs(t))) break;

      // Rounding h to the precision of t keeps the state and its time together.
      const h = lands ? stepTo(t, end) : t + direction * size - t;
      const error = this.attempt(t, h, 1, lands);
      if (typeof error === 'number' && error <= 1) {
        this.accept(t, h, error, lands ? target : this.stretchedEnd(t, h, target));
        const proposed = direction * h * this.control.afterAcceptance(h, error, failures);
        this.nextStep = lands && remaining < size && size > proposed ? size : proposed;
        return undefined;
      }
      const ratio = this.reject(h, error, failures);
      if (direction * h <= minStep * (1 + 1e-6)) break;
      wanted = direction * h * ratio;
    }
    const recent = this.progress.steps - this.stepsAtFailure < 4;
    return (recent && this.recentFailure) || 'step-too-small';
  }

  private stepOnGrid(
    t: number,
    end: number,
    target: number,
    step: number,
  ): IntegrationErrorCode | undefined {
    const farthest = Math.max(Math.abs(t), Math.abs(end));
    if (farthest + Math.abs(step) === farthest) return 'step-too-small';
    const next = this.grid.next(this.last.to, step);
    const lands = this.grid.reaches(next, end);
    const h = lands ? stepTo(t, end) : step;
    const error = this.attempt(t, h, Infinity, false);
    if (typeof error !== 'number') {
      this.reject(h, error, 0);
      return error;
    }
    const onGrid = this.last.stretch === 1;
    this.accept(t, h, error, lands ? target : onGrid ? next : this.stretchedEnd(t, h, target));
    this.grid.advance();
    return undefined;
  }

  private stretchedEnd(t: number, h: number, target: number): number {
    const time = t + this.last.stretch * h;
    return (h > 0 ? time < target : time > target) ? time : target;
  }

  /**
   * One attempt, and every test of it. A norm above `allowed` is returned without more work.
   * @param pinned The step must end at its own time, within the tolerance.
   */
  private attempt(t: number, h: number, allowed: number, pinned: boolean): number | StepFailure {
    const { last } = this;
    this.progress.attempts++;
    const error = this.stepper.attempt(t, h, last.after, last.before);
    if (typeof error !== 'number') {
      if (typeof error === 'string') return error;
      throw new InputError(
        'method',
        `attempt returned ${describeValue(error)}, not an error norm.`,
      );
    }
    if (!(error < Infinity)) return 'non-finite';
    if (error > allowed) return error;
    if (this.relaxation !== undefined || this.constraints !== undefined) {
      const failure = this.enforceConditions(last.after, last.before, pinned);
      if (failure) return failure;
    }
    return this.weigh(last.after, last.before) ? error : 'non-finite';
  }

  private enforceConditions(y: V, yNew: V, pinned: boolean): StepFailure | undefined {
    if (!isFiniteVector(this.context.space, yNew, this.scratch)) return 'non-finite';
    const stretch = this.relaxation?.apply(y, yNew, pinned ? this.context.weights : undefined) ?? 1;
    if (Number.isNaN(stretch)) return 'relaxation';
    this.last.stretch = stretch;
    this.retryRatio = this.constraints?.allowedShare(y, yNew) ?? 1;
    return this.retryRatio < 1 ? 'constraint' : undefined;
  }

  /** Takes the weights of `yNew`. The same pass shows whether it is finite. */
  private weigh(y: V, yNew: V): boolean {
    const { space, weights, tolerance } = this.context;
    this.size = space.errorWeights(weights, yNew, yNew, tolerance);
    if (this.size < Infinity || isFiniteVector(space, yNew, this.scratch)) return true;
    this.size = space.errorWeights(weights, y, y, tolerance);
    return false;
  }

  private accept(t: number, h: number, error: number, time: number): void {
    const { last } = this;
    const y = last.after;
    last.after = last.before;
    last.before = y;
    last.to = time;
    last.t = t;
    last.h = h;
    last.prepared = false;
    this.error = error;
    this.atJump = false;
    this.counts.steps++;
    this.progress.steps++;
    this.stepper.accept?.(t, h, y, last.original ?? last.after);
    if (last.stretch !== 1) this.requestRestart(NEARBY_RESTART);
  }

  /** Notes a failed attempt, and returns the ratio of the next one to it. */
  private reject(h: number, outcome: number | StepFailure, failures: number): number {
    const { progress } = this;
    this.counts.rejectedSteps++;
    if (typeof outcome === 'number') {
      progress.retryAfter = 'error-test';
      return this.control.afterRejection(h, outcome, failures);
    }
    progress.retryAfter = this.recentFailure = outcome;
    this.stepsAtFailure = progress.steps;
    this.failedStep = h;
    return outcome === 'constraint' ? this.retryRatio : RATIO_AFTER_FAILURE;
  }
}
