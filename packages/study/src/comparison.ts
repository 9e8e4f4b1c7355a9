import { InputError } from '@gnomon-ode/core';
import {
  lastMiss,
  rank,
  relativeError,
  type Comparison,
  type Entrant,
  type Run,
} from './ranking.js';
import { REPEAT_BELOW, type Outcome, type Trial } from './trial.js';

export interface ComparisonPlan {
  methods: readonly Pick<Entrant, 'name' | 'family' | 'method'>[];
  /** The error at which the methods are ranked. Default 1e-5. */
  rtol?: number | undefined;
  /** What goes with that `rtol`; the two are scaled together. Default a thousandth of it. */
  atol?: number | number[] | undefined;
  /** Seconds for one run. By default it follows the fastest method. */
  timeLimit?: number | undefined;
  run(trial: Trial): Promise<Outcome>;
  onProgress(share: number, doing: string): void;
}

/** The tolerances that each method is run at, as multiples of the target. */
const RUNGS: readonly number[] = [100, 10, 1, 0.1, 0.01, 0.001];
const LOOSEST: number = 0.1;
const TIGHTEST: number = 1e-13;
/** Seconds for a run while no method has finished one. */
const FIRST_LIMIT: number = 10;
const LEAST_LIMIT: number = 0.5;
/** How many times slower than the fastest a method may be before it is left behind. */
const PATIENCE: number = 10;
/** The runs that decide the ranking are repeated this often, if that takes less than these seconds. */
const TURNS: number = 7;
const TURNS_SECONDS: number = 10;
/** The share of the progress bar at which only the reference is left. */
const LAST_STRETCH: number = 0.9;

/** A method that gives the reference solution. It is `spent` once it could go no tighter. */
interface Judge {
  entrant: Entrant;
  run: Run;
  spent?: boolean;
}

/** Without the rounding error that would show in a report. */
function scaled(value: number, factor: number): number {
  return Number((value * factor).toPrecision(12));
}

class Contest {
  private readonly entrants: Entrant[];
  private readonly target: number;
  private readonly atol: number | number[];

  constructor(private readonly plan: ComparisonPlan) {
    this.entrants = plan.methods.map((method) => ({ ...method, runs: [] }));
    this.target = plan.rtol ?? 1e-5;
    this.atol = plan.atol ?? this.target / 1000;
    if (!(this.target >= TIGHTEST && this.target <= LOOSEST)) {
      throw new InputError('rtol', `a comparison needs one from ${TIGHTEST} to ${LOOSEST}.`);
    }
  }

  async hold(): Promise<Comparison> {
    const tolerances = RUNGS.map((rung) => scaled(this.target, rung)).filter(
      (rtol) => rtol >= TIGHTEST && rtol <= LOOSEST,
    );
    for (const [index, rtol] of tolerances.entries()) {
      await this.round(this.entrants, rtol, (share) => (0.6 * (index + share)) / tolerances.length);
    }
    await this.timeAgain();
    const judges = this.chooseJudges();
    // Where errors grow along the span, a method needs a far tighter tolerance than the target.
    for (let rtol = tolerances[tolerances.length - 1]; ;) {
      const comparison = await this.judge(judges, rtol);
      const short = this.entrants.filter(
        ({ name, setback }) => !setback && !comparison.methods.find((m) => m.name === name)?.cost,
      );
      if (short.length === 0 || scaled(rtol, 0.1) < TIGHTEST) {
        await this.timeInTurns(comparison);
        return this.judge(judges, rtol);
      }
      rtol = scaled(rtol, 0.1);
      await this.round(short, rtol, () => LAST_STRETCH);
    }
  }

  private atolAt(rtol: number): number | number[] {
    const inStep = (atol: number): number => scaled(atol, rtol / this.target);
    return typeof this.atol === 'number' ? inStep(this.atol) : this.atol.map(inStep);
  }

  private attempt({ method }: Entrant, rtol: number, limit: number): Promise<Outcome> {
    return this.plan.run({ method, rtol, atol: this.atolAt(rtol), limit });
  }

  /** Runs all that are still in, the fastest so far first. A failure may pass as rtol tightens. */
  private async round(
    entrants: Entrant[],
    rtol: number,
    progress: (share: number) => number,
  ): Promise<void> {
    const field = entrants
      .filter(({ setback, runs }) => !setback || (setback.status === 'failed' && runs.length === 0))
      .sort((a, b) => (a.runs.at(-1)?.seconds ?? 1e9) - (b.runs.at(-1)?.seconds ?? 1e9));
    // Those that are done still set the pace, with room for the tighter tolerance.
    const resting = this.entrants.filter((each) => !each.setback && !entrants.includes(each));
    let fastest = 2 * Math.min(...resting.map(({ runs }) => runs[runs.length - 1].seconds));
    for (const [index, entrant] of field.entries()) {
      this.plan.onProgress(
        progress(index / field.length),
        `${entrant.name} at rtol ${rtol.toExponential(0)}`,
      );
      const patience = Math.max(LEAST_LIMIT, PATIENCE * fastest);
      const opening = Math.max(FIRST_LIMIT, PATIENCE * (entrant.runs.at(-1)?.seconds ?? 0));
      const limit = this.plan.timeLimit ?? (fastest < Infinity ? patience : opening);
      const outcome = await this.attempt(entrant, rtol, limit);
      entrant.setback = 'status' in outcome ? outcome : undefined;
      if ('status' in outcome) continue;
      entrant.runs.push({ ...outcome, rtol });
      fastest = Math.min(fastest, outcome.seconds);
    }
  }

  /** The first short runs were timed while the compiler was still at work. */
  private async timeAgain(): Promise<void> {
    for (const [index, entrant] of this.entrants.entries()) {
      const share = 0.6 + ((LAST_STRETCH - 0.6) * index) / this.entrants.length;
      this.plan.onProgress(share, `${entrant.name}, timed again`);
      for (const run of entrant.runs.toReversed()) {
        if (1000 * run.seconds > 3 * REPEAT_BELOW) continue;
        const again = await this.attempt(entrant, run.rtol, LEAST_LIMIT);
        if ('seconds' in again) run.seconds = Math.min(run.seconds, again.seconds);
      }
    }
  }

  /** Repeats the runs that decide the ranking in turns, so that a busy spell slows all methods alike. */
  private async timeInTurns({ methods }: Comparison): Promise<void> {
    const deciding = this.entrants.flatMap((entrant) => {
      const standing = methods.find(({ name }) => name === entrant.name);
      if (!standing?.cost) return [];
      const miss = lastMiss(standing.runs, this.target);
      return entrant.runs.slice(Math.max(miss, 0), miss + 2).map((run) => ({ entrant, run }));
    });
    const seconds = deciding.reduce((sum, { run }) => sum + run.seconds, 0);
    const turns = Math.min(TURNS, Math.floor(TURNS_SECONDS / seconds));
    for (let turn = 0; turn < turns; turn++) {
      this.plan.onProgress(LAST_STRETCH + ((1 - LAST_STRETCH) * turn) / turns, 'timed in turns');
      for (const { entrant, run } of deciding) {
        const again = await this.attempt(entrant, run.rtol, LEAST_LIMIT + PATIENCE * run.seconds);
        if ('status' in again) continue;
        (run.repeats ??= []).push(again.seconds);
        run.seconds = Math.min(run.seconds, again.seconds);
      }
    }
  }

  /** The two methods that got furthest, of different families if it can be. */
  private chooseJudges(): Judge[] {
    const [best, ...others] = this.entrants
      .filter(({ runs }) => runs.length > 0)
      .map((entrant): Judge => ({ entrant, run: entrant.runs[entrant.runs.length - 1] }))
      .sort((a, b) => a.run.rtol - b.run.rtol || a.run.seconds - b.run.seconds);
    if (best === undefined || best.run.exact) return [];
    // `auto` takes the very steps of the method that it has switched to.
    const independent = ({ entrant, run }: Judge): boolean =>
      run.rtol === best.run.rtol &&
      entrant.family !== best.entrant.family &&
      run.steps !== best.run.steps;
    return others.length > 0 ? [best, others.find(independent) ?? others[0]] : [best];
  }

  /** Measures the errors from the judges' solution at a hundredth of the tightest tolerance. */
  private async judge(judges: Judge[], tightest: number): Promise<Comparison> {
    const floors = this.atolAt(1);
    if (judges.length === 0) {
      const errorOf = (run: Run): number => relativeError(run.final, run.exact ?? [], floors);
      return rank(this.entrants, this.target, { source: 'the exact solution' }, errorOf);
    }
    for (const judge of judges) {
      const { entrant, run } = judge;
      const rtol = scaled(Math.max(tightest, run.rtol, 10 * TIGHTEST), 0.01);
      if (judge.spent || rtol >= run.rtol) continue;
      this.plan.onProgress(LAST_STRETCH, `the reference, by ${entrant.name}`);
      const outcome = await this.attempt(entrant, rtol, 2 + 2 * PATIENCE * run.seconds);
      if ('status' in outcome) judge.spent = true;
      else judge.run = { ...outcome, rtol };
    }
    const [first, second] = judges.toSorted((a, b) => a.run.rtol - b.run.rtol);
    const errorOf = (run: Run): number => relativeError(run.final, first.run.final, floors);
    const source = `${first.entrant.name} at rtol ${first.run.rtol.toExponential(0)}`;
    const check = second && { name: second.entrant.name, difference: errorOf(second.run) };
    return rank(this.entrants, this.target, { source, check }, errorOf);
  }
}

/** Runs each method at several tolerances, and ranks them by their time at equal error. */
export function compareMethods(plan: ComparisonPlan): Promise<Comparison> {
  return new Contest(plan).hold();
}
