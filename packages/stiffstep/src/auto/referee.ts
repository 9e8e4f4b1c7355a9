import type { Archive, Stepper, StepperContext } from '@gnomon-ode/core';
import { algebraCosts, entryCost, workDone, type AlgebraCosts, type Candidate } from './costs.js';
import { SpectralRadius } from './spectral-radius.js';

/** The stages of an explicit step, and the reach of its stability along the negative axis. */
const EXPLICIT_STAGES: number = 6;
const STABILITY_LIMIT: number = 3.5;
/** While nothing points to stiffness, one step in this many is looked at. */
const CALM_INTERVAL: number = 8;
/** A step this near the stability limit is held back by it. */
const AT_LIMIT: number = 0.7;
/** What a step counts for that is only suspected of being held back. */
const SUSPICION: number = 0.025;
/** A stiff method is first reviewed after this share of the hampered explicit work. */
const TRIAL_SHARE: number = 0.1;
/** The steps at the limit that it takes to switch, tripled after each switch that did not pay. */
const PATIENCE: number = 10;
/** The least work between two reviews of a stiff method, so that they add 2% to it at most. */
const REVIEW_INTERVAL: number = 150;

/** Decides when the explicit method should give way to a stiff one, and when it should return. */
export class Referee<V> {
  /** The last estimate of the longest stable explicit step. */
  stableStep: number = Infinity;
  private algebra: AlgebraCosts | undefined = undefined;
  private radius: SpectralRadius<V> | undefined = undefined;
  private patience: number = PATIENCE;
  /** Explicit steps until the next look at one. */
  private calm: number = CALM_INTERVAL;
  /** Recent explicit steps that stiffness held back, less those that it did not. */
  private evidence: number = 0;
  /** Explicit steps since the evidence began. */
  private hampered: number = 0;
  /** The share of the stability limit that explicit steps reached. */
  private level: number = 1;
  /** The work of the stiff method, the time it covered and its steps, since the last review. */
  private cost: number = 0;
  private covered: number = 0;
  private steps: number = 0;
  private reviews: number = 0;
  /** Reviews in a row that found the stiff method dearer. */
  private strikes: number = 0;

  constructor(private readonly context: StepperContext<V>) {}

  get costs(): AlgebraCosts {
    return (this.algebra ??= algebraCosts(this.context));
  }

  /** After an accepted explicit step that ended at (t, y). */
  callsForStiff(explicit: Stepper<V>, t: number, h: number, y: V): boolean {
    const { adaptive } = this.context;
    if (adaptive && --this.calm > 0) return false;
    const stiffness = explicit.stiffness?.() ?? 0;
    if (!adaptive) return stiffness > 0.9;
    if (stiffness >= AT_LIMIT) this.evidence += 1;
    else if (this.isSuspect(stiffness, y)) this.evidence += SUSPICION;
    else this.evidence = this.evidence < 0.5 ? 0 : this.evidence * 0.7;
    this.calm = this.evidence > 0 ? 1 : CALM_INTERVAL;
    this.hampered = this.evidence > 0 ? this.hampered + 1 : 0;
    this.level += 0.2 * (Math.min(stiffness, 1) - this.level);
    return this.evidence >= this.patience && this.isWorthEntering(t, Math.abs(h));
  }

  /** Whether a step of h is more than `margin` times too long for the explicit method. */
  isOutOfReach(t: number, h: number, y: V, margin: number): boolean {
    this.stableStep = STABILITY_LIMIT / this.probe.measure(t, y);
    this.level = 1;
    return Math.abs(h) > margin * this.stableStep;
  }

  isWorthEntering(t: number, step: number): boolean {
    const end = this.context.problem?.tspan[1];
    // An inner integrator cannot see ahead, and expects as much stiffness as it has had.
    const ahead = end === undefined ? 3 * this.hampered : Math.abs(end - t) / step;
    return EXPLICIT_STAGES * Math.max(ahead, this.hampered) >= entryCost(this.costs);
  }

  /** The running total to hand to `charge` after an attempt of the stiff method. */
  meter(candidate: Candidate): number {
    return workDone(this.context.work, this.costs, candidate);
  }

  charge(candidate: Candidate, before: number): void {
    const solve = this.context.work.linearIterations > 0 ? 1 : this.costs.solve;
    this.cost += Math.max(0, this.meter(candidate) - before) + candidate.perAttempt * (1 + solve);
  }

  /** After an accepted stiff step that ended at (t, y). */
  callsForExplicit(t: number, h: number, y: V): boolean {
    this.covered += Math.abs(h);
    if (++this.steps < 5 || this.cost < REVIEW_INTERVAL) return false;
    if (this.cost < TRIAL_SHARE * EXPLICIT_STAGES * this.hampered) return false;
    // Steps that are still growing are judged by the last of them.
    const step = Math.max(this.covered / this.steps, Math.abs(h));
    const stepCost = this.cost / this.steps;
    this.cost = this.covered = this.steps = this.hampered = 0;
    this.reviews++;
    const dearer = this.isDearer(step, stepCost, this.probe.refresh(t, y));
    this.strikes = dearer ? this.strikes + 1 : 0;
    if (this.strikes < 2) return false;
    this.strikes = 0;
    if (!this.isDearer(step, stepCost, this.probe.measure(t, y))) return false;
    this.patience = this.reviews <= 3 ? 3 * this.patience : Math.max(PATIENCE, this.patience / 2);
    return true;
  }

  /** Clears the record of the method that has just been left. */
  switched(): void {
    this.evidence = this.cost = this.covered = this.steps = this.reviews = this.strikes = 0;
    this.calm = 1;
  }

  persist(archive: Archive<V>): void {
    this.stableStep = archive.number('stableStep', this.stableStep);
    this.patience = archive.number('patience', this.patience);
    this.calm = archive.number('calm', this.calm);
    this.evidence = archive.number('evidence', this.evidence);
    this.hampered = archive.number('hampered', this.hampered);
    this.level = archive.number('level', this.level);
    this.cost = archive.number('cost', this.cost);
    this.covered = archive.number('covered', this.covered);
    this.steps = archive.number('steps', this.steps);
    this.reviews = archive.number('reviews', this.reviews);
    this.strikes = archive.number('strikes', this.strikes);
    if (archive.flag('probed', this.radius !== undefined)) {
      this.probe.persist(archive.section('radius'));
    }
  }

  private get probe(): SpectralRadius<V> {
    return (this.radius ??= new SpectralRadius(this.context));
  }

  /**
   * A stiff mode also spoils the error estimate, so at tight tolerances it holds steps well inside
   * the limit. A mode that is being resolved has a stiffness of about the fifth root of the accuracy.
   */
  private isSuspect(stiffness: number, y: V): boolean {
    const { space, weights, tolerance } = this.context;
    const root = stiffness / 4;
    const accuracy = root * root * root * root * root;
    return accuracy > tolerance.rtol && accuracy * space.norm(y, weights) > 1;
  }

  private isDearer(step: number, stepCost: number, radius: number): boolean {
    this.stableStep = STABILITY_LIMIT / radius;
    if (!this.context.adaptive) return step < 0.3 * this.stableStep;
    // Where stability does not bind, the two methods take much the same steps.
    const explicitSteps = step / (this.level * this.stableStep);
    return explicitSteps < 0.5 || EXPLICIT_STAGES * explicitSteps < 0.7 * stepCost;
  }
}
