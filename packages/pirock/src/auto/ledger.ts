import type { Archive } from '@gnomon-ode/core';
import type { Candidate, Shape } from './candidates.js';
import { Costs } from './costs.js';

/** A rival must promise to be this many times cheaper, because the costs are rough. */
const MARGIN: number = 1.25;
/** A saving below this fraction of the run's work, as in a brief transient, is not worth a change. */
const PATIENCE: number = 0.15;
/** A rival that looks far worse for the whole run must save more, up to this many times as much. */
const WORST_FORECAST: number = 10;
/** A method that cannot be trusted is left for any that is less than this many times as costly. */
const PENALTY: number = 10;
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
  /** Of each candidate, from `price` on. */
  costs: readonly Costs[] = [];
  /** For each candidate: its measured cost over the expected one, when it last ran. */
  private readonly bias: Float64Array;
  private readonly missedSaving: Float64Array;
  private readonly entries: Float64Array;
  /** Decaying sums of the running method's work, and of what was expected of it. */
  private spent: number = 0;
  private expected: number = 0;
  /** The total at which old measurements next lose weight. */
  private fadeAt: number = 0;
  /** The work that each candidate was expected to take for the rest of the run. */
  private readonly forecasts: Float64Array;

  constructor(
    private readonly candidates: readonly Candidate[],
    private readonly shape: Readonly<Shape>,
  ) {
    this.bias = new Float64Array(candidates.length).fill(1);
    this.missedSaving = new Float64Array(candidates.length);
    this.forecasts = new Float64Array(candidates.length);
    this.entries = new Float64Array(candidates.length);
  }

  /** Call it once the grid is known. */
  price(): void {
    this.costs = this.candidates.map((candidate) => new Costs(candidate, this.shape));
  }

  /** Returns the candidate that should be cheapest over `span` at a typical pace, or -1. */
  forecast(span: number, longest: number): number {
    const natural = (span * Math.sqrt(this.shape.accuracy)) / TYPICAL_STEPS;
    const totals = this.costs.map((costs) => costs.entry + span * costs.rate(natural, longest));
    const least = Math.min(...totals);
    if (!(least < Infinity)) return -1;
    totals.forEach((total, i) => (this.forecasts[i] = Math.min(total, WORST_FORECAST * least)));
    return totals.indexOf(least);
  }

  /** The candidate that should be cheapest from here on, or -1 if none qualifies. */
  best(natural: number, longest: number, onlyIfDue: boolean): number {
    let best = -1;
    let least = Infinity;
    for (let i = 0; i < this.costs.length; i++) {
      const rate = onlyIfDue && !this.isDue(i) ? Infinity : this.rate(i, natural, longest);
      if (!(rate < least)) continue;
      best = i;
      least = rate;
    }
    return best;
  }

  /** Books the work that `active` took to cover the time `elapsed`. */
  book(active: number, work: number, elapsed: number, natural: number, longest: number): void {
    const { costs, bias, missedSaving } = this;
    const expected = elapsed * costs[active].rate(natural, longest);
    this.spent = BIAS_MEMORY * this.spent + work;
    this.expected = BIAS_MEMORY * this.expected + expected;
    if (this.total > this.fadeAt) this.fade();
    bias[active] = this.spent / this.expected;
    for (let i = 0; i < costs.length; i++) {
      const saving = work - MARGIN * elapsed * this.rate(i, natural, longest);
      missedSaving[i] = i === active ? 0 : Math.max(0, missedSaving[i] + saving);
    }
  }

  /** Whether so much work should not go unbooked. */
  isMuch(work: number): boolean {
    return work > PATIENCE * this.total;
  }

  enter(index: number): void {
    this.entries[index]++;
    this.missedSaving.fill(0);
    this.spent = this.expected = 0;
    this.fadeAt = 2 * this.total;
  }

  /** Marks the running method as one that cannot be trusted. */
  penalise(index: number): void {
    this.bias[index] = PENALTY * Math.max(1, this.bias[index]);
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
    archive.array('forecasts', this.forecasts);
    archive.array('bias', this.bias);
    archive.array('missedSaving', this.missedSaving);
    archive.array('entries', this.entries);
  }

  /** Whether a candidate has earned a turn. Each further turn must be earned twice over. */
  private isDue(index: number): boolean {
    const threshold = this.costs[index].entry * 2 ** this.entries[index];
    return (
      this.missedSaving[index] > threshold + PATIENCE * Math.max(this.forecasts[index], this.total)
    );
  }

  private rate(index: number, natural: number, longest: number): number {
    return this.bias[index] * this.costs[index].rate(natural, longest);
  }

  /** A method that did badly gets another chance, each time the work of the run has doubled. */
  private fade(): void {
    this.bias.forEach((value, i, bias) => (bias[i] = Math.sqrt(value)));
    this.fadeAt = 2 * this.total;
  }
}
