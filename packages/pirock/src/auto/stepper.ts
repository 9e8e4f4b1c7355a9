import type { Archive, Interpolant, StepFailure, Stepper, StepperContext } from '@gnomon-ode/core';
import { cautiousFirstStep, Motion } from '../motion.js';
import { partitionTerms } from '../partition.js';
import { PirockStepper } from '../rock/stepper.js';
import { PIROCK, type Candidate } from './candidates.js';
import { candidatesFor } from './eligibility.js';
import { Ledger } from './ledger.js';
import { NaturalStep } from './natural-step.js';
import { Survey } from './survey.js';

const MAX_RECORDED_SWITCHES: number = 1000;
/** The radii are measured again after this much more work, or half the total if that is more. */
const SURVEY_INTERVAL: number = 3000;
/** Of a method's first steps, those that grow by this factor are a cost of entry, and not booked. */
const GATHERING: number = 1.5;
const GATHERING_STEPS: number = 25;
/** After this many attempts at one step that end without an error estimate, another method tries. */
const MOST_BREAKDOWNS: number = 10;
/** A stability limit this far below the last step shows that a radius has jumped. */
const COLLAPSE: number = 0.01;
/** No rival is credited with steps this many times longer, though y = t would allow any. */
const FARTHEST: number = 100;

function isInDoubt<V>(stepper: Stepper<V> | undefined): boolean {
  return stepper instanceof PirockStepper && stepper.inDoubt;
}

/** Runs the method that is cheapest for diffusion, advection and reaction, as far as it can tell. */
class ChoosingStepper<V> implements Stepper<V> {
  private readonly candidates: readonly Candidate[];
  /** Each is made when first needed. */
  private readonly steppers: (Stepper<V> | undefined)[] = [];
  private readonly survey: Survey<V>;
  private readonly ledger: Ledger;
  private readonly natural: NaturalStep<V>;
  /** Keeps the implicit methods from damping a growing mode. PIROCK and IRKC have their own. */
  private motion: Motion<V> | undefined = undefined;
  /** The candidate of the last attempt, and that of the next. Both are -1 at first. */
  private index: number = -1;
  private next: number = -1;
  private surveyAt: number = 0;
  /** The work of the present step, and the work and time that the ledger has yet to book. */
  private stepWork: number = 0;
  private work: number = 0;
  private elapsed: number = 0;
  /** The magnitude of the last accepted step. */
  private h: number = 0;
  /** No method can take a longer step before the next stop. */
  private longest: number = 0;
  /** The steps since the last change of method. */
  private steps: number = 0;
  private breakdowns: number = 0;

  constructor(private readonly context: StepperContext<V>) {
    const partition = partitionTerms(context.terms);
    this.candidates = candidatesFor(context, partition);
    this.survey = new Survey(context, partition);
    this.ledger = new Ledger(this.candidates, this.survey.shape);
    this.natural = new NaturalStep(context);
  }

  get order(): number {
    return this.active?.order ?? 2;
  }

  get errorOrder(): number {
    return this.active?.errorOrder ?? 1;
  }

  get interpolant(): Interpolant<V> | undefined {
    return this.active?.interpolant;
  }

  get multistep(): boolean {
    return this.active?.multistep ?? false;
  }

  firstStep(t: number, y: V, tEnd: number): number {
    const [slope, probe] = this.survey.scratch;
    return cautiousFirstStep(this.context, t, y, tEnd, [slope, probe]);
  }

  stableStep(t: number, y: V): number {
    const limit = this.ready(t, y).stableStep?.(t, y) ?? Infinity;
    const { natural, ledger, longest } = this;
    if (this.onGrid) return Math.min(limit, this.motion?.longestStep ?? Infinity);
    if (!(limit < COLLAPSE * this.h)) return limit;
    this.measureRadii(t, y);
    this.propose(ledger.best(natural.size || this.h, longest, false));
    return this.ready(t, y).stableStep?.(t, y) ?? Infinity;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const stepper = this.ready(t, y);
    const { index, ledger } = this;
    const { work } = this.context;
    const { maxStages, linearIterations } = work;
    const costs = ledger.costs[index];
    const ifDirect = costs.ofSolves(work, false);
    const ifIterative = costs.ofSolves(work, true);
    // Cleared for the moment, so that it tells the stages of this attempt.
    work.maxStages = 0;
    const error = stepper.attempt(t, h, y, yNew);
    const iterative = work.linearIterations > linearIterations;
    this.stepWork +=
      this.candidates[index].sweepCost(work.maxStages, this.survey.shape) +
      (costs.ofSolves(work, iterative) - (iterative ? ifIterative : ifDirect));
    work.maxStages = Math.max(work.maxStages, maxStages);
    if (typeof error === 'number') return error * (this.candidates[index].caution ?? 1);
    if (++this.breakdowns % MOST_BREAKDOWNS === 0) this.abandon(Math.abs(h));
    return error;
  }

  accept(t: number, h: number, y: V, yNew: V): void {
    const size = Math.abs(h);
    const { active } = this;
    const doubted = isInDoubt(active);
    active?.accept?.(t, h, y, yNew);
    if (this.onGrid) this.motion?.record(h, y, yNew);
    const cost = this.context.space.maximum(this.stepWork);
    this.ledger.total += cost;
    if (this.steps++ >= GATHERING_STEPS || size < GATHERING * this.h) {
      this.work += cost;
      this.elapsed += size;
    }
    this.h = size;
    this.stepWork = this.breakdowns = 0;
    const renewed = this.natural.record(h, y, yNew, this.ledger.isMuch(this.work));
    if (isInDoubt(active) && !doubted) this.abandon(size);
    else if (renewed && this.elapsed > 0) this.review(t + h, yNew);
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    if (this.next === this.index) return this.active?.proposeRatio?.(h, error, accepted);
    // This suits every candidate's first step, which for BDF is of order 1.
    return Math.min(0.5 * (this.natural.size / Math.abs(h) || 1), 2);
  }

  amend(y: V): void {
    const { active } = this;
    if (active?.amend) active.amend(y);
    else active?.restart?.(true);
  }

  restart(nearby: boolean): void {
    this.active?.restart?.(nearby);
    this.motion?.reset();
    this.breakdowns = 0;
    if (!nearby) this.longest = 0;
  }

  persist(archive: Archive<V>): void {
    this.index = archive.number('index', this.index);
    this.next = archive.number('next', this.next);
    this.surveyAt = archive.number('surveyAt', this.surveyAt);
    this.stepWork = archive.number('stepWork', this.stepWork);
    this.work = archive.number('work', this.work);
    this.elapsed = archive.number('elapsed', this.elapsed);
    this.h = archive.number('h', this.h);
    this.longest = archive.number('longest', this.longest);
    this.steps = archive.number('steps', this.steps);
    this.breakdowns = archive.number('breakdowns', this.breakdowns);
    this.survey.persist(archive.section('survey'));
    if (archive.restoring) this.ledger.price();
    this.ledger.persist(archive.section('ledger'));
    this.natural.persist(archive.section('natural'));
    this.candidates.forEach(({ method }, i) => {
      if (!archive.flag(method, this.steppers[i] !== undefined)) return;
      this.stepperOf(i).persist?.(archive.section(method));
    });
    this.motion?.persist(archive.section('motion'));
  }

  private get active(): Stepper<V> | undefined {
    return this.index < 0 ? undefined : this.steppers[this.index];
  }

  private get onGrid(): boolean {
    return this.candidates[this.index].solves === 'grid';
  }

  private stepperOf(index: number): Stepper<V> {
    const { method, solves } = this.candidates[index];
    if (solves === 'grid') this.motion ??= new Motion(this.context);
    return (this.steppers[index] ??= this.context.createStepper(method));
  }

  /** The stepper for the next attempt. Until this is called, the last step can be looked into. */
  private ready(t: number, y: V): Stepper<V> {
    const { progress, options } = this.context;
    const remaining = Math.abs(progress.limit - t);
    this.longest ||= Math.min(remaining, options.maxStep ?? Infinity);
    if (this.next < 0) this.chooseFirst(t, y, remaining);
    if (this.next !== this.index) this.switchOver(t);
    return this.stepperOf(this.index);
  }

  private chooseFirst(t: number, y: V, remaining: number): void {
    const { candidates, survey, ledger } = this;
    const factors = candidates.some(({ solves }) => solves === 'grid');
    survey.measureGrid(t, y, factors);
    ledger.price();
    this.measureRadii(t, y);
    const choice = ledger.forecast(remaining, this.longest);
    // An endless span gives no costs. PIROCK is stable for all three terms, and cheap to start.
    this.next = choice >= 0 ? choice : candidates.indexOf(PIROCK);
  }

  private switchOver(t: number): void {
    const { controller, work } = this.context;
    this.ledger.enter(this.next);
    this.index = this.next;
    this.steppers[this.index]?.restart?.(false);
    this.motion?.reset();
    this.work = this.elapsed = this.h = this.steps = 0;
    controller.reset();
    const { method } = this.candidates[this.index];
    if (work.switches.length < MAX_RECORDED_SWITCHES) work.switches.push({ t, method });
  }

  /** Leaves a method that cannot be trusted with this problem, unless all others are far dearer. */
  private abandon(h: number): void {
    const { ledger, natural } = this;
    ledger.penalise(this.index);
    this.propose(ledger.best(natural.size || h, Math.min(this.longest, FARTHEST * h), false));
  }

  private propose(index: number): void {
    if (index >= 0) this.next = index;
  }

  private measureRadii(t: number, y: V): void {
    const { ledger } = this;
    if (this.survey.measureRadii(t, y, this.natural.size || this.h)) {
      ledger.forget();
      ledger.forecast(Math.abs(this.context.progress.limit - t), this.longest);
    }
    this.surveyAt = ledger.total + Math.max(SURVEY_INTERVAL, ledger.total / 2);
  }

  private review(t: number, y: V): void {
    const { ledger, natural } = this;
    const longest = Math.min(this.longest, FARTHEST * this.h);
    if (ledger.total > this.surveyAt) this.measureRadii(t, y);
    ledger.book(this.index, this.work, this.elapsed, natural.size, longest);
    this.work = this.elapsed = 0;
    this.propose(ledger.best(natural.size, longest, true));
  }
}

/** With fixed steps there is no choice by cost, and the options of `stabilised` are for PIROCK. */
export function createChoosingStepper<V>(context: StepperContext<V>): Stepper<V> {
  const { stages, maxStages, variant } = context.options.stabilised ?? {};
  const free = context.adaptive && (stages ?? maxStages ?? variant) === undefined;
  return free ? new ChoosingStepper(context) : context.createStepper('pirock');
}
