import { InputError } from '@gnomon-ode/core';
import { rank, relativeError, type Comparison, type Entrant, type Run } from './ranking.js';
import type { Measurement, Outcome, Trial } from './trial.js';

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
    const tolerances = RUNGS.map((rung) => Number((rung * this.target).toPrecision(12))).filter(
      (rtol) => rtol >= TIGHTEST && rtol <= LOOSEST,
    );
    for (const [index, rtol] of tolerances.entries()) {
      await this.round(rtol, (share) => (index + share) / (tolerances.length + 1));
    }
    const floors = this.atolAt(1);
    const finished = this.entrants.flatMap(({ runs }) => runs);
    if (finished.every((run) => run.exact)) {
      const errorOf = (run: Run): number => relativeError(run.final, run.exact ?? [], floors);
      return rank(this.entrants, this.target, { source: 'the exact solution' }, errorOf);
    }
    const [first, second] = await this.references(tolerances.length / (tolerances.length + 1));
    const errorOf = (run: Measurement): number => relativeError(run.final, first.run.final, floors);
    const source = `${first.name} at rtol ${first.run.rtol.toExponential(0)}`;
    const check = second && { name: second.name, difference: errorOf(second.run) };
    return rank(this.entrants, this.target, { source, check }, errorOf);
  }

  private atolAt(rtol: number): number | number[] {
    const scaled = (atol: number): number => (atol * rtol) / this.target;
    return typeof this.atol === 'number' ? scaled(this.atol) : this.atol.map(scaled);
  }

  private attempt({ method }: Entrant, rtol: number, limit: number): Promise<Outcome> {
    return this.plan.run({ method, rtol, atol: this.atolAt(rtol), limit });
  }

  /** Runs all that are still in, the fastest so far first. A failure may pass as rtol tightens. */
  private async round(rtol: number, progress: (share: number) => number): Promise<void> {
    const field = this.entrants
      .filter(({ setback, runs }) => !setback || (setback.status === 'failed' && runs.length === 0))
      .sort((a, b) => (a.runs.at(-1)?.seconds ?? 1e9) - (b.runs.at(-1)?.seconds ?? 1e9));
    let fastest = Infinity;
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

  /** The two methods that got furthest, of different families if it can, a hundred times tighter. */
  private async references(progress: number): Promise<{ name: string; run: Run }[]> {
    const lastOf = ({ runs }: Entrant): Run => runs[runs.length - 1];
    const [best, ...others] = this.entrants
      .filter(({ runs }) => runs.length > 0)
      .sort((a, b) => lastOf(a).rtol - lastOf(b).rtol || lastOf(a).seconds - lastOf(b).seconds);
    // `auto` takes the very steps of the method that it has switched to.
    const independent = (other: Entrant): boolean =>
      lastOf(other).rtol === lastOf(best).rtol &&
      other.family !== best.family &&
      lastOf(other).steps !== lastOf(best).steps;
    const second = others.find(independent) ?? others[0];
    const references = [];
    for (const entrant of second ? [best, second] : [best]) {
      this.plan.onProgress(progress, `the reference, by ${entrant.name}`);
      const last = lastOf(entrant);
      const rtol = Math.max(last.rtol / 100, TIGHTEST / 10);
      const outcome = await this.attempt(entrant, rtol, 2 + 2 * PATIENCE * last.seconds);
      const run = 'status' in outcome ? last : { ...outcome, rtol };
      references.push({ name: entrant.name, run });
    }
    return references.sort((a, b) => a.run.rtol - b.run.rtol);
  }
}

/** Runs each method at several tolerances, and ranks them by their time at equal error. */
export function compareMethods(plan: ComparisonPlan): Promise<Comparison> {
  return new Contest(plan).hold();
}
