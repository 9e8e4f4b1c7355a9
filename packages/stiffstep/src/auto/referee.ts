import type { Archive, Stepper, StepperContext } from '@gnomon-ode/core';
import { algebraCosts, entryCost, workDone, type AlgebraCosts, type Candidate } from './costs.js';
import type { ExplicitChoice } from './explicit.js';
import { DominantEigenvalue } from './spectral-radius.js';

/** While nothing points to stiffness, one step in this many is looked at. */
const CALM_INTERVAL: number = 8;
/** A step this near the stability limit is held back by it. */
const AT_LIMIT: number = 0.7;
/** What a step counts for that is only suspected of being held back. */
const SUSPICION: number = 0.1;
/** Explicit steps between two measurements of the limit: at first, and at most. */
const PROBE_INTERVAL: number = 40;
const LONGEST_PROBE_INTERVAL: number = 320;
/** The steps at the limit that it takes to switch, tripled after each switch that did not pay. */
const PATIENCE: number = 10;
/** A stiff method may lose this share of the hampered explicit work before it is given up. */
const TRIAL_SHARE: number = 0.2;
/** The least work between two reviews of a stiff method, so that they add 2% to it at most. */
const REVIEW_INTERVAL: number = 150;

/**
 * Decides when the explicit method should give way to a stiff one, and when it should return. The
 * stiff method keeps an account of its work against what explicit steps would have taken. It is
 * left once it has lost as much as coming back would cost, so no switch can waste more than that.
 */
export class Referee<V> {
  /** The last estimate of the longest stable explicit step. */
  stableStep: number = Infinity;
  private algebra: AlgebraCosts | undefined = undefined;
  private radius: DominantEigenvalue<V> | undefined = undefined;
  private patience: number = PATIENCE;
  /** Explicit steps shorter than this would lose to the stiff method as it was last seen. */
  private breakEvenStep: number = 0;
  /** Explicit steps until the next look at one. */
  private calm: number = CALM_INTERVAL;
  /** Recent explicit steps that stiffness held back, less those that it did not. */
  private evidence: number = 0;
  /** A measured stability limit that the steps have stayed near since. */
  private hiddenLimit: number = Infinity;
  private unprobed: number = 0;
  private probeInterval: number = PROBE_INTERVAL;
  /** What the stiff method may lose before it is left. */
  private allowance: number = 0;
  /** The share of the stability limit that explicit steps reached. */
  private level: number = 1;
  /** The work of the stiff method, the time it covered and its steps, since the last review. */
  private cost: number = 0;
  private covered: number = 0;
  private steps: number = 0;
  /** The work that it has saved since the switch, and what it has lost since it was at its best. */
  private saved: number = 0;
  private lost: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly explicit: ExplicitChoice,
  ) {}

  get costs(): AlgebraCosts {
    return (this.algebra ??= algebraCosts(this.context));
  }

  /** Whether stiffness seems to be what holds the explicit steps back. */
  get isHampered(): boolean {
    return this.evidence > 1 && this.level > 0.4;
  }

  /** After an accepted explicit step that ended at (t, y). */
  callsForStiff(stepper: Stepper<V>, t: number, h: number, y: V): boolean {
    const { adaptive, progress } = this.context;
    if (!adaptive) return (stepper.stiffness?.() ?? 0) > 0.9;
    const step = Math.abs(h);
    if (++this.unprobed >= this.probeInterval && progress.retryAfter !== undefined) {
      this.lookForHiddenLimit(t, step, y);
    }
    if (--this.calm > 0) return false;
    this.weigh(Math.max(stepper.stiffness?.() ?? 0, step / this.hiddenLimit), y);
    const patience = step < 0.3 * this.breakEvenStep ? PATIENCE : this.patience;
    if (this.evidence < patience || !this.isWorthEntering(t, step)) return false;
    this.stableStep = step / this.level;
    return true;
  }

  /** Whether a step of h is more than `margin` times too long for the explicit method. */
  isOutOfReach(t: number, h: number, y: V, margin: number): boolean {
    const radius = this.probe.measure(t, y);
    if (!(radius < Infinity)) return radius === Infinity;
    this.stableStep = this.explicit.limit / radius;
    this.level = 1;
    return Math.abs(h) > margin * this.stableStep;
  }

  isWorthEntering(t: number, step: number): boolean {
    const end = this.context.problem?.tspan[1];
    // An inner integrator cannot see ahead, and expects as much stiffness as it has had.
    const ahead = end === undefined ? 3 * this.evidence : Math.abs(end - t) / step;
    return this.explicit.stages * Math.max(ahead, this.evidence) >= entryCost(this.costs);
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
  callsForExplicit(candidate: Candidate, t: number, h: number, y: V): boolean {
    this.covered += Math.abs(h);
    if (++this.steps < 5 || this.cost < REVIEW_INTERVAL) return false;
    const { allowance, stableStep: lastLimit } = this;
    let saving = this.saving(candidate, h, lastLimit, this.probe.refresh(t, y));
    const doubtful = this.lost - saving > allowance;
    if (doubtful) saving = this.saving(candidate, h, lastLimit, this.probe.measure(t, y));
    this.breakEvenStep = (this.explicit.stages * this.covered) / this.cost;
    this.cost = this.covered = this.steps = 0;
    this.saved += saving;
    this.lost = Math.max(0, this.lost - saving);
    if (this.lost <= allowance) return false;
    this.patience = this.saved < 0 ? 3 * this.patience : PATIENCE;
    return true;
  }

  /** Clears the record of the method that has just been left. */
  switched(): void {
    this.allowance = entryCost(this.costs) + TRIAL_SHARE * this.explicit.stages * this.evidence;
    this.hiddenLimit = Infinity;
    this.unprobed = 0;
    this.evidence = this.cost = this.covered = this.steps = this.saved = this.lost = 0;
    this.calm = 1;
  }

  persist(archive: Archive<V>): void {
    this.stableStep = archive.number('stableStep', this.stableStep);
    this.patience = archive.number('patience', this.patience);
    this.breakEvenStep = archive.number('breakEvenStep', this.breakEvenStep);
    this.calm = archive.number('calm', this.calm);
    this.evidence = archive.number('evidence', this.evidence);
    this.hiddenLimit = archive.number('hiddenLimit', this.hiddenLimit);
    this.unprobed = archive.number('unprobed', this.unprobed);
    this.probeInterval = archive.number('probeInterval', this.probeInterval);
    this.allowance = archive.number('allowance', this.allowance);
    this.level = archive.number('level', this.level);
    this.cost = archive.number('cost', this.cost);
    this.covered = archive.number('covered', this.covered);
    this.steps = archive.number('steps', this.steps);
    this.saved = archive.number('saved', this.saved);
    this.lost = archive.number('lost', this.lost);
    if (archive.flag('probed', this.radius !== undefined)) {
      this.probe.persist(archive.section('radius'));
    }
  }

  private get probe(): DominantEigenvalue<V> {
    return (this.radius ??= new DominantEigenvalue(this.context));
  }

  /** Adds a step with this share of the stability limit to the evidence. */
  private weigh(stiffness: number, y: V): void {
    this.level += 0.2 * (Math.min(stiffness, 1) - this.level);
    this.calm = 1;
    if (stiffness >= AT_LIMIT) this.evidence += 1;
    else if (this.isSuspect(stiffness, y)) this.evidence += SUSPICION;
    else if (this.evidence >= 0.5) this.evidence *= 0.7;
    else {
      this.calm = CALM_INTERVAL;
      this.evidence = 0;
      this.hiddenLimit = Infinity;
    }
  }

  /**
   * The stages show a stiff mode only while it is excited. One that has died out shows as bursts
   * of rejected steps, so after a rejection the limit is now and then measured.
   */
  private lookForHiddenLimit(t: number, step: number, y: V): void {
    this.unprobed = 0;
    this.probeInterval = Math.min(2 * this.probeInterval, LONGEST_PROBE_INTERVAL);
    const limit = this.explicit.limit / this.probe.measure(t, y);
    this.hiddenLimit = step > AT_LIMIT * limit && step < 2 * limit ? limit : Infinity;
  }

  /**
   * A stiff mode also spoils the error estimate, so at tight tolerances it holds steps well inside
   * the limit. They are still longer than those that resolve a mode.
   */
  private isSuspect(stiffness: number, y: V): boolean {
    const { space, weights, tolerance } = this.context;
    const root = stiffness / this.explicit.resolving;
    let accuracy = root;
    for (let k = 1; k < this.explicit.order; k++) accuracy *= root;
    return accuracy > tolerance.rtol && accuracy * space.norm(y, weights) > 1;
  }

  /** What explicit steps would have cost since the last review, less what the stiff ones did. */
  private saving({ stride }: Candidate, h: number, lastLimit: number, radius: number): number {
    const { steps, cost } = this;
    // Where f is not valid near y, the last estimate stands.
    if (radius >= 0 && radius < Infinity) this.stableStep = this.explicit.limit / radius;
    if (!this.context.adaptive) return Math.abs(h) < 0.3 * this.stableStep ? -cost : cost;
    // Steps that are still growing are judged by the last of them.
    const covered = Math.max(this.covered, steps * Math.abs(h));
    const stable = ((covered / this.level) * (1 / lastLimit + 1 / this.stableStep)) / 2;
    return this.explicit.stages * Math.max(stable, (stride * steps) / this.explicit.stride) - cost;
  }
}
