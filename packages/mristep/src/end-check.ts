import type { NonlinearSolver, StepperContext } from '@gnomon-ode/core';
import { EXPLICIT_START, IMPLICIT_START } from './program.js';
import type { Split } from './split.js';
import type { StageValues } from './stage-values.js';

/** About this share of a step lies beyond the last slow stage. */
const UNSEEN_SHARE: number = 0.15;
/**
 * A jump below this share of the term's change over the step counts in proportion. It may be only
 * the error of stiff components in the stages, which the fast solves damp and this check does not.
 */
const SMOOTH_JUMP: number = 0.1;
/** About this share of a switch in the implicit term shows in the program's `implicitSwitch`. */
const SWITCH_TRACE: number = 0.002;

/**
 * Most methods have no slow stage at the new state, so their embedding is blind to what the slow
 * term does after the last one. This looks there, once a step has passed the usual test. It also
 * looks for a switch in the implicit term where the embedding gives that term no weight.
 */
export class EndCheck<V> {
  private defect: V | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly split: Split<V>,
    private readonly values: StageValues<V>,
    private readonly order: number,
    private readonly solver: NonlinearSolver<V> | undefined,
  ) {}

  /** The norm of the error that the embedding may have missed. */
  error(t: number, h: number, yNew: V): number {
    return Math.max(this.endError(t, h, yNew), this.switchError(h));
  }

  private switchError(h: number): number {
    const { implicitSwitch, lastSolvedSlot } = this.values.program;
    if (implicitSwitch === undefined) return 0;
    const { space, weights } = this.context;
    const defect = (this.defect ??= space.create());
    this.values.sum(defect, implicitSwitch);
    this.solver?.damp?.(defect);
    const trace = space.norm(defect, weights);
    if (trace === 0) return 0;
    // A jump makes the share 1. On a smooth step it is O(h), which supplies the missing order.
    const { vectors } = this.values;
    space.linearSum(defect, 1, vectors[lastSolvedSlot], -1, vectors[IMPLICIT_START]);
    const share = Math.min(1, trace / (SWITCH_TRACE * space.norm(defect, weights)));
    return Math.abs(h) * trace * share;
  }

  private endError(t: number, h: number, yNew: V): number {
    const { values } = this;
    const { space, weights } = this.context;
    const { endPrediction, endRemainder } = values.program;
    const { remainder } = this.split.functions;
    if (remainder !== undefined) {
      // MERB's forcing follows the remainder throughout, so its miss at the end is an estimate.
      const defect = (this.defect ??= space.create());
      remainder(t + h, yNew, defect, h);
      values.add(defect, defect, -1, endRemainder);
      return (Math.abs(h) * space.norm(defect, weights)) / (this.order + 1);
    }
    if (endPrediction === undefined) return 0;
    // The value at the end costs nothing, as the next step starts from it.
    const atEnd = values.explicitAtEnd(t + h, yNew) as V;
    const defect = (this.defect ??= space.create());
    values.add(defect, atEnd, -1, endPrediction);
    const jump = space.norm(defect, weights);
    if (jump === 0) return 0;
    space.linearSum(defect, 1, atEnd, -1, values.vectors[EXPLICIT_START]);
    const share = Math.min(1, jump / (SMOOTH_JUMP * space.norm(defect, weights)));
    return Math.abs(h) * UNSEEN_SHARE * jump * share;
  }
}
