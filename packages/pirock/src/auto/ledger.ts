import type { Archive } from '@gnomon-ode/core';
import { costRate, entryCost, type Candidate, type Shape } from './costs.js';

/** A rival must promise to be this many times cheaper, because the costs are rough. */
const MARGIN: number = 1.25;
/** A saving below this fraction of the run's work, as in a brief transient, is not worth a change. */
const PATIENCE: number = 0.15;
/** The weight of the older work in a method's bias falls by this with each entry. */
const BIAS_MEMORY: number = 0.85;
/** Methods of order 2 typically take this many steps, over the root of the relative tolerance. */
const TYPICAL_STEPS: number = 3;

/**
 * Sets the work of the running method against what each rival would have cost. A rival takes over
 * once the saving that was missed exceeds the cost of starting it. So a method with a costly start
 * is tried only when that much has been lost anyway.
 */
export class Ledger {
  /** The work of the whole run. */
  total: number = 0;
  /** For each candidate: its measured cost over the expected one, when it last ran. */
  private readonly bias: Float64Array;
  private readonly missedSaving: Float64Array;
  private readonly entries: Float64Array;
  /** Decaying sums of the running method's work, and of what was expected of it. */
  private spent: number = 0;
  private expected: number = 0;
  /** The total at which old measurements next lose weight. */
  private fadeAt: number = 0;
  /** The work that the whole run was first expected to take. */
  private forecast: number = 0;

  constructor(
    private readonly candidates: readonly Candidate[],
    private readonly shape: Readonly<Shape>,
  ) {
    this.bias = new Float64Array(candidates.length).fill(1);
    this.missedSaving = new Float64Array(candidates.length);
    this.entries = new Float64Array(candidates.length);
  }

  /** The candidate that should be cheapest over `span`, before any step is known. */
  firstChoice(span: number, longest: number): number {
    const { candidates, shape } = this;
    const natural = (span * Math.sqrt(shape.accuracy)) / TYPICAL_STEPS;
    const cost = (i: number): number =>
      entryCost(candidates[i], shape) + span * costRate(candidates[i], shape, natural, longest);
    const choice = this.cheapest(cost);
    this.forecast = choice < 0 ? 0 : cost(choice);
    return choice;
  }

  /** The candidate that should be cheapest from here on. */
  best(natural: number, longest: number, among: (index: number) => boolean): number {
    return this.cheapest((i) => (among(i) ? this.rate(i, natural, longest) : Infinity));
  }

  /** Books the work that `active` took to cover the time `elapsed`. */
  book(active: number, work: number, elapsed: number, natural: number, longest: number): void {
    const { candidates, shape, bias, missedSaving } = this;
    const expected = elapsed * costRate(candidates[active], shape, natural, longest);
    this.spent = BIAS_MEMORY * this.spent + work;
    this.expected = BIAS_MEMORY * this.expected + expected;
    if (this.total > this.fadeAt) this.fade();
    bias[active] = this.spent / this.expected;
    for (let i = 0; i < candidates.length; i++) {
      const saving = work - MARGIN * elapsed * this.rate(i, natural, longest);
      missedSaving[i] = i === active ? 0 : Math.max(0, missedSaving[i] + saving);
    }
  }

  /** Whether a candidate has earned a turn. Each further turn must be earned twice over. */
  isDue(index: number): boolean {
    const threshold = entryCost(this.candidates[index], this.shape) * 2 ** this.entries[index];
    return this.missedSaving[index] > threshold + PATIENCE * Math.max(this.forecast, this.total);
  }

  enter(index: number): void {
    this.entries[index]++;
    this.missedSaving.fill(0);
    this.spent = this.expected = 0;
    this.fadeAt = 2 * this.total;
  }

  /** Marks a method that could not take a step at all. */
  penalise(index: number): void {
    this.bias[index] = 100 * Math.max(1, this.bias[index]);
  }

  /** The problem has changed, so that what was measured no longer holds. */
  forget(): void {
    this.bias.fill(1);
    this.missedSaving.fill(0);
    this.spent = this.expected = 0;
  }

  persist(archive: Archive): void {
    this.total = archive.number('total', this.total);
    this.spent = archive.number('spent', this.spent);
    this.expected = archive.number('expected', this.expected);
    this.fadeAt = archive.number('fadeAt', this.fadeAt);
    this.forecast = archive.number('forecast', this.forecast);
    archive.array('bias', this.bias);
    archive.array('missedSaving', this.missedSaving);
    archive.array('entries', this.entries);
  }

  private rate(index: number, natural: number, longest: number): number {
    return this.bias[index] * costRate(this.candidates[index], this.shape, natural, longest);
  }

  /** The index with the least finite cost, or -1. */
  private cheapest(cost: (index: number) => number): number {
    let best = -1;
    let least = Infinity;
    for (let i = 0; i < this.candidates.length; i++) {
      const value = cost(i);
      if (value < least) [best, least] = [i, value];
    }
    return best;
  }

  /** A method that did badly gets another chance, each time the work of the run has doubled. */
  private fade(): void {
    this.bias.forEach((value, i, bias) => (bias[i] = Math.sqrt(value)));
    this.fadeAt = 2 * this.total;
  }
}
