import { PredictiveRule, type PredictiveTuning } from '@gnomon-ode/controllers/internal';
import {
  InputError,
  type Archive,
  type Derivative,
  type Interpolant,
  type StepFailure,
  type Stepper,
  type StepperContext,
  type Term,
} from '@gnomon-ode/core';
import { QuadraticOutput } from '../quadratic-output.js';
import { SpectralRadius } from '../radius/spectral-radius.js';
import { BranchHold } from './branch-hold.js';
import { rockScheme } from './coefficients.js';
import { COUPLING_WEIGHT, FinishingStages, type Coupling } from './finishing.js';
import type { Partition } from './partition.js';
import { ADVECTIVE_LIMIT, longestSingleStage, RockStages } from './stages.js';
import { RockSweep } from './sweep.js';

/** The constants of the step-size rule of ROCK2 and PIROCK. */
const TUNING: PredictiveTuning = {
  safety: 0.8,
  minShrink: 0.1,
  maxGrowth: 2,
  firstGrowth: 5,
  trendFloor: 0,
  trendAfterRetry: false,
};
const CAUTION_AFTER_REJECTION: number = 0.8;

/** PIROCK. With diffusion alone it is ROCK2. */
export class PirockStepper<V> implements Stepper<V> {
  readonly order: number = 2;
  readonly errorOrder: number = 1;
  readonly interpolant: Interpolant<V>;
  private readonly diffusion: Derivative<V>;
  private readonly advection: Derivative<V> | undefined;
  /** Diffusion and advection together, for steps of one stage. */
  private readonly transport: Derivative<V> | undefined;
  /** All but the diffusion, if there is more. */
  private readonly rest: Derivative<V> | undefined;
  private readonly diffusionRadius: SpectralRadius<V>;
  private readonly advectionRadius: SpectralRadius<V>;
  private readonly choice: RockStages;
  private readonly sweep: RockSweep<V>;
  private readonly finishing: FinishingStages<V>;
  private readonly coupling: Coupling<V>;
  private readonly memory: PredictiveRule;
  private readonly hold: BranchHold = new BranchHold();
  private stages: number = 0;

  /** @param singleStage Whether a step for which diffusion is not stiff may leave ROCK2 out. */
  constructor(
    private readonly context: StepperContext<V>,
    { diffusion, advection, reaction }: Partition<V>,
    singleStage: boolean,
  ) {
    const sum = (terms: readonly Term<V>[]): Derivative<V> | undefined =>
      terms.length > 0 ? context.derivative(terms) : undefined;
    const options = context.options.stabilised;
    if (diffusion.length === 0 && (options?.stages ?? 1) > 1) {
      throw new InputError('stabilised.stages', 'the stages are for diffusion, and there is none.');
    }
    this.diffusion = context.derivative(diffusion);
    this.advection = sum(advection);
    this.transport = sum([...diffusion, ...advection]);
    this.rest = sum([...advection, ...reaction]);
    this.choice = new RockStages(options, singleStage, this.rest !== undefined);
    const sweep = (this.sweep = new RockSweep(context, this.diffusion));
    const scratch = [sweep.stage, sweep.older, sweep.slope] as const;
    this.diffusionRadius = new SpectralRadius(context, diffusion, () => scratch);
    this.advectionRadius = new SpectralRadius(context, advection, () => scratch);
    this.coupling = { explicit: undefined, diffusion: undefined, time: 0, dampings: 0 };
    this.finishing = new FinishingStages(context, reaction, this.coupling, sweep.slope);
    this.memory = new PredictiveRule(context, this.errorOrder, TUNING);
    this.interpolant = new QuadraticOutput(context.space, (t, h, y, yNew) =>
      this.bend(t, h, y, yNew),
    );
  }

  /** The advective limit is imposed because its error estimate can miss an instability. */
  stableStep(t: number, y: V): number {
    const advective = this.advectionRadius.at(t, y);
    const diffusive = this.diffusionRadius.at(t, y);
    const longest = this.hold.active
      ? longestSingleStage(diffusive, advective)
      : this.choice.longestStep(diffusive, advective);
    return Math.min(longest, ADVECTIVE_LIMIT / advective);
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { work } = this.context;
    const diffusive = Math.abs(h) * this.diffusionRadius.at(t, y);
    const advective = Math.abs(h) * this.advectionRadius.at(t, y);
    if (Number.isNaN(diffusive + advective)) return 'non-finite';
    const stages = this.choice.choose(diffusive, advective);
    if (stages === 0) return 'stage-limit';
    this.stages = stages;
    work.maxStages = Math.max(work.maxStages, stages);
    const failure =
      stages === 1 ? this.stepWithoutRock(t, h, y, yNew) : this.stepWithRock(t, h, y, yNew);
    return failure ?? (this.context.estimateError ? this.errorNorm(h, y, yNew) : 0);
  }

  accept(_t: number, h: number): void {
    this.hold.accept(h, this.stages);
    this.diffusionRadius.advance();
    this.advectionRadius.advance();
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    if (accepted) return this.memory.ratio(h, error, true);
    const proven = this.hold.reject(this.stages) / Math.abs(h);
    const ratio = this.memory.ratio(h, error, false, CAUTION_AFTER_REJECTION);
    return ratio !== undefined && proven < 1 ? Math.max(ratio, proven) : ratio;
  }

  restart(nearby: boolean): void {
    this.diffusionRadius.restart(nearby);
    this.advectionRadius.restart(nearby);
    if (nearby) return;
    this.memory.reset();
    this.hold.reset();
  }

  persist(archive: Archive<V>): void {
    this.stages = archive.number('stages', this.stages);
    if (this.stages > 1) {
      archive.vector('slopeChange', this.sweep.slopeChange);
      if (this.rest) archive.vector('diffusionChange', this.sweep.slope);
    }
    this.diffusionRadius.persist(archive.section('diffusionRadius'));
    this.advectionRadius.persist(archive.section('advectionRadius'));
    this.memory.persist(archive.section('memory'));
    this.hold.persist(archive.section('hold'));
    this.finishing.persist(archive.section('solver'));
  }

  private stepWithoutRock(t: number, h: number, y: V, yNew: V): StepFailure | undefined {
    this.coupling.explicit = this.transport;
    this.coupling.diffusion = undefined;
    return this.finishing.run(t, h, y, y, yNew, this.sweep.older);
  }

  private stepWithRock(t: number, h: number, y: V, yNew: V): StepFailure | undefined {
    const { sweep, coupling } = this;
    const scheme = rockScheme(this.stages, this.choice.damped);
    sweep.step(scheme, t, h, y, yNew);
    if (!this.rest) return undefined;
    const start = sweep.extend(scheme, t, h, y);
    coupling.explicit = this.advection;
    coupling.diffusion = this.diffusion;
    coupling.time = scheme.c[scheme.stages - 2 + scheme.extraStages];
    coupling.dampings = scheme.extraStages;
    return this.finishing.run(t, h, start, yNew, yNew, sweep.older);
  }

  /** It weighs by both ends of the step, as a fast reaction may fill a component that was empty. */
  private errorNorm(h: number, y: V, yNew: V): number {
    const { sweep, stages, context } = this;
    const weights = sweep.stage;
    context.space.errorWeights(weights, y, yNew, context.tolerance);
    const finishing = stages === 1 || this.rest ? this.finishing.errorNorm(h, weights) : 0;
    if (stages === 1) return finishing;
    return Math.max(finishing, sweep.errorNorm(rockScheme(stages, this.choice.damped), h, weights));
  }

  /**
   * The diffusion's share of h² y'' / 2 comes from the stages, where its stiff modes are bounded.
   * The rest comes from the slopes at both ends. Damping once would still let a fast transient of
   * the reaction overshoot; twice leaves it a straight line.
   */
  private bend(t: number, h: number, y: V, yNew: V): V {
    const { space, rhs } = this.context;
    const { stage: bend, older: scratch, slope, slopeChange } = this.sweep;
    const others = this.stages === 1 ? rhs : this.rest;
    space.fill(bend, 0);
    if (others) {
      others(t, y, scratch);
      others(t + h, yNew, bend);
      space.linearSum(bend, h / 2, bend, -h / 2, scratch);
    }
    if (this.stages > 1) {
      const { sigma } = rockScheme(this.stages, this.choice.damped);
      space.linearSum(bend, 1, bend, h / (2 * sigma), slopeChange);
      if (others) space.linearSum(bend, 1, bend, COUPLING_WEIGHT * h, slope);
    }
    this.finishing.damp(bend, 2);
    return bend;
  }
}
