import type { Archive, MethodChoice, StepFailure, StepperContext } from '@gnomon-ode/core';
import { SimpsonCheck } from './simpson-check.js';
import { createBaseStepper, Substeps } from './substeps.js';

/** A defect this many times that of the last step, per unit of time, may come from a jump in f. */
const SUDDEN: number = 2;
/** The weight of an end's slope in Simpson's rule. */
const END_WEIGHT: number = 1 / 6;
/** The tolerances by which a jump that explains the defect moves the state within one sliver. */
const SIGNAL: number = 20;
/** The tolerances by which the two results may differ, since each has an error of its own. */
const ALLOWED: number = 4;
/** The limits of a sliver, as shares of the step. */
const SHORTEST: number = 1e-6;
const LONGEST: number = 0.25;
/** Off the middle, so that the stages also move past a switch that the whole step and its halves weigh alike. */
const CUT: number = 0.42;

/**
 * Finds a jump near either end of a doubled step, for a base method that may take steps far longer
 * than the fastest time scale. Stiff or oscillating components make the defect of Simpson's rule
 * large in a step that is right, so the defect only raises a suspicion. The method itself settles
 * it, by taking the step again with a very short substep, a sliver, at each end.
 */
export class SliverCheck<V> {
  private readonly simpson: SimpsonCheck<V>;
  private readonly shares: number[] = [0, 0, 0, 0];
  private retake: { readonly steps: Substeps<V>; readonly result: V } | undefined = undefined;
  private zero: V | undefined = undefined;
  /** The defect per unit of time, in the present attempt and in the last step. */
  private rate: number = 0;
  private lastRate: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly method: MethodChoice,
  ) {
    this.simpson = new SimpsonCheck(context);
  }

  /**
   * The error of a step that must be rejected, and else 0, so that other steps keep their size.
   * @param halves The result of the two half steps, before any extrapolation.
   */
  error(t: number, h: number, y: V, middle: V, yNew: V, halves: V): number | StepFailure {
    const { context, shares } = this;
    const { space, weights } = context;
    if (this.hasSingularMass(t)) return 0;
    const defect = this.simpson.error(t, h, y, middle, yNew);
    this.rate = defect < Infinity ? defect / Math.abs(h) : 0;
    if (defect <= Math.max(1, SUDDEN * this.lastRate * Math.abs(h))) return 0;

    const wanted = (SIGNAL * END_WEIGHT) / defect;
    shares[0] = shares[3] = wanted > SHORTEST ? Math.min(wanted, LONGEST) : SHORTEST;
    shares[1] = CUT - shares[0];
    shares[2] = 1 - CUT - shares[3];
    const { steps, result } = (this.retake ??= {
      steps: new Substeps(context, createBaseStepper(context, this.method), shares),
      result: space.create(),
    });
    // A full restart, so that a checkpoint needs nothing of this stepper.
    steps.restart(false);
    const failure = steps.attempt(t, h, y, result);
    if (failure) return failure;
    space.linearSum(result, 1, result, -1, halves);
    const error = space.norm(result, weights) / ALLOWED;
    return error <= 1 ? 0 : error;
  }

  accept(): void {
    this.simpson.accept();
    this.lastRate = this.rate;
  }

  restart(): void {
    this.simpson.restart();
    this.lastRate = 0;
  }

  persist(archive: Archive<V>): void {
    this.simpson.persist(archive);
    this.lastRate = archive.number('lastRate', this.lastRate);
  }

  /** A DAE has no slopes to check. The methods that solve one have a stage at the new state. */
  private hasSingularMass(t: number): boolean {
    const { mass, space } = this.context;
    if (mass === undefined) return false;
    space.fill((this.zero ??= space.create()), 0);
    return mass.solve(t, this.zero) !== undefined;
  }
}
