import {
  InputError,
  IntegrationError,
  type EventRecord,
  type Problem,
  type RunOptions,
  type Solution,
  type Statistics,
  type Warning,
} from '@gnomon-ode/core';
import { Assembly } from './assembly.js';
import { writeCheckpoint } from './checkpoint/checkpoint.js';
import { checkLength, checkRunOptions } from './input/options.js';
import { readProblem } from './input/own-fields.js';
import { checkState } from './input/problem.js';
import { checkWithin, createSolution } from './output/solution.js';
import { Run } from './run.js';
import type { Toolkit } from './toolkit.js';

/** What changes along with the size of the state. What is left out stays as it was. */
export interface Resizing<V = Float64Array> {
  /** Fields such as `sparsity`, `mass` and `names`. */
  readonly problem?: Partial<Problem<V>>;
  /** Options such as `atol`, `constraints` and `vectors`. */
  readonly options?: RunOptions<V>;
}

/** A run that the caller moves forward. It saves no output. */
export interface Integrator<V = Float64Array> {
  /** The present time. */
  readonly t: number;
  /** The state at `t`. It is the caller's to keep: changing it changes nothing here. */
  readonly y: Float64Array;
  readonly stats: Statistics;
  /** The events that have fired. */
  readonly events: readonly EventRecord[];
  /** Reasons why the result so far may be wrong. */
  readonly warnings: readonly Warning[];
  /** True at the end of `tspan`, and after a terminal event. */
  readonly done: boolean;
  /** Goes to the end of the next step. Returns false, and does nothing, if it is already done. */
  step(): boolean;
  /**
   * Goes to `t`, or to a terminal event before it, and returns the state. It steps past `t` and
   * interpolates, so the steps are those of `solve`; `stopAt` makes it land.
   */
  advanceTo(t: number): Float64Array;
  /** The state at a time within the last step. */
  interpolate(t: number): Float64Array;
  /** Starts afresh from this time and state. The statistics count on. */
  reset(t: number, y: ArrayLike<number>): void;
  /** Goes on from the present time with a state of another size. The step size is kept. */
  resize(y: ArrayLike<number>, changes?: Resizing<V>): void;
  /** All that `restoreIntegrator` needs to go on to the same bits. */
  checkpoint(): Uint8Array;
  /** Gives back its vectors' memory now, without waiting for garbage collection. */
  dispose(): void;
}

export class SteppingIntegrator<V> implements Integrator<V> {
  private snapshot: Float64Array | undefined = undefined;
  private disposed: boolean = false;

  /** @param time It lies from where the run has arrived up to its horizon. */
  constructor(
    private current: Run<V>,
    private readonly toolkit: Toolkit,
    private time: number,
  ) {}

  get t(): number {
    return this.time;
  }

  get y(): Float64Array {
    return (this.snapshot ??= this.guarded((run) => run.sample(this.time)));
  }

  get stats(): Statistics {
    return this.current.assembly.statistics();
  }

  get events(): readonly EventRecord[] {
    return this.current.events;
  }

  get warnings(): readonly Warning[] {
    return this.current.assembly.warnings.list;
  }

  get done(): boolean {
    return this.current.finished;
  }

  step(): boolean {
    return this.guarded((run) => {
      if (run.finished) return false;
      run.renewBudget();
      do {
        if (!run.extended) run.extend();
        this.arrive(run);
      } while (!run.atStepEnd);
      return true;
    });
  }

  advanceTo(time: number): Float64Array {
    this.guarded((run) => {
      const t = checkWithin(time, this.time, run.tEnd, 'the span that remains');
      run.renewBudget();
      while (this.time !== t && !run.finished) {
        if (!run.extended) run.extend();
        if ((run.horizon - t) * run.direction > 0) this.moveTo(t);
        else this.arrive(run);
      }
    });
    return this.y;
  }

  interpolate(t: number): Float64Array {
    return this.guarded((run) => {
      return run.sample(checkWithin(t, run.loop.last.from, run.horizon, 'the last step'));
    });
  }

  reset(time: number, y: ArrayLike<number>): void {
    this.guarded((run) => {
      const t = checkWithin(
        time,
        -run.direction * Infinity,
        run.tEnd,
        'the times up to the end of tspan',
      );
      checkState(y, 'y');
      checkLength(y, run.space.length, 'y');
      run.start(t, y, 'y');
      this.moveTo(t);
    });
  }

  resize(y: ArrayLike<number>, changes: Resizing<V> = {}): void {
    const old = this.guarded((run) => run);
    checkState(y, 'y');
    const problem = readProblem({ ...old.assembly.problem, ...changes.problem });
    const options = { ...old.assembly.options, ...changes.options };
    const run = startRun(problem, options, this.toolkit, this.time, y, 'y');
    run.events = old.events;
    run.assembly.warnings.list = old.assembly.warnings.list;
    run.loop.nextStep = run.loop.stepper.multistep ? 0 : old.loop.nextStep;
    run.assembly.setStatistics(old.assembly.statistics());
    old.space.dispose();
    this.current = run;
    this.moveTo(this.time);
  }

  checkpoint(): Uint8Array {
    return this.guarded((run) => writeCheckpoint(run, this.time));
  }

  dispose(): void {
    if (!this.disposed) this.current.space.dispose();
    this.disposed = true;
  }

  private arrive(run: Run<V>): void {
    run.arrive();
    this.moveTo(run.reached);
    if (run.atStepEnd) run.assembly.onStep?.(run.reached, run.state);
  }

  private moveTo(t: number): void {
    this.time = t;
    this.snapshot = undefined;
  }

  private guarded<T>(action: (run: Run<V>) => T): T {
    if (this.disposed) throw new InputError('integrator', 'it has been disposed.');
    try {
      return action(this.current);
    } catch (error) {
      if (error instanceof IntegrationError && error.partial === undefined) {
        error.partial = solutionAt(error, this.current.assembly, this.events, true);
      }
      throw error;
    }
  }
}

/** What is known of a run that saved no output: its last good state, as a row if it `started`. */
function solutionAt<V>(
  { t, y }: IntegrationError,
  assembly: Assembly<V>,
  events: readonly EventRecord[],
  started: boolean,
): Solution {
  const rows = { t: started ? [t] : [], y: started ? [y.slice()] : [] };
  const history = {
    events: [...events],
    warnings: [...assembly.warnings.list],
    stats: assembly.statistics(),
  };
  const origin = { t0: t, names: assembly.problem.names };
  return createSolution({ ...rows, final: y.slice(), finalTime: t, ...history }, origin);
}

/** Checks the options, builds the parts, and starts them from this state. */
export function startRun<V>(
  problem: Problem<V>,
  options: RunOptions<V>,
  toolkit: Toolkit,
  t: number,
  y: ArrayLike<number>,
  field: string,
): Run<V> {
  checkRunOptions(options, problem.tspan[0], problem.tspan[1]);
  const assembly = new Assembly(problem, options, toolkit, y.length);
  try {
    const run = new Run(assembly);
    run.start(t, y, field);
    return run;
  } catch (error) {
    if (error instanceof IntegrationError && error.partial === undefined) {
      error.partial = solutionAt(error, assembly, [], false);
    }
    assembly.space.dispose();
    throw error;
  }
}
