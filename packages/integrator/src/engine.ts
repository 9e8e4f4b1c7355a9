import {
  InputError,
  IntegrationError,
  type Problem,
  type RunOptions,
  type Solution,
} from '@gnomon-ode/core';
import { isList, isRecord } from '@gnomon-ode/core/internal';
import { readCheckpoint } from './checkpoint/checkpoint.js';
import { ResumableSolve, type StoreOpener } from './checkpoint/resumable.js';
import { readProblem } from './input/own-fields.js';
import { ParamsHistory } from './input/params-data.js';
import { initialState } from './input/problem.js';
import { buildRun, starting, SteppingIntegrator, type Integrator } from './integrator.js';
import { ErrorEstimate } from './output/error-estimate.js';
import { Recorder } from './output/recorder.js';
import type { Run } from './run/run.js';
import { completeToolkit, type Toolkit } from './toolkit.js';

/** The entry points of the library, over one set of registered parts. */
export interface Engine {
  solve<V = Float64Array, P = unknown>(
    problem: Problem<V, P>,
    options?: RunOptions<V, P>,
  ): Solution;
  solveAsync<V = Float64Array, P = unknown>(
    problem: Problem<V, P>,
    options?: RunOptions<V, P>,
  ): Promise<Solution>;
  createIntegrator<V = Float64Array, P = unknown>(
    problem: Problem<V, P>,
    options?: RunOptions<V, P>,
  ): Integrator<V, P>;
  restoreIntegrator<V = Float64Array, P = unknown>(
    problem: Problem<V, P>,
    bytes: Uint8Array,
    options?: RunOptions<V, P>,
  ): Integrator<V, P>;
  /** @internal `solve`, from the store's checkpoint if it has one, and with checkpoints into it. */
  solveResumably<V, P>(
    problem: Problem<V, P>,
    options: RunOptions<V, P>,
    open: StoreOpener,
  ): Solution;
}

/** How long `solveAsync` works before it lets other tasks run, in milliseconds. */
const TIME_SLICE: number = 12;

function nextTask(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => unknown };
  return new Promise((resolve) => (setImmediate ?? setTimeout)(resolve));
}

/** A run that outlives the call must not see later changes, as when a sweep reuses its options. */
function detached<T>(fields: T): T {
  if (!isRecord(fields) || Object.getPrototypeOf(fields) !== Object.prototype) return fields;
  const copy: Record<string, unknown> = { ...fields };
  for (const key of ['tspan', 'saveAt', 'stopAt', 'atol', 'events']) {
    const list = copy[key];
    if (isList(list)) copy[key] = (list as unknown[]).slice();
  }
  return copy as T;
}

function detachedProblem<V>(given: Problem<V>): Problem<V> {
  const problem = readProblem(given);
  // `readProblem` has copied it already, unless it returns the caller's own object.
  return problem === given ? detached(problem) : Object.assign(problem, detached(problem));
}

/** Gives a failure the solution so far. An error from a solve inside a user's term has its own. */
function withPartial<V>(error: unknown, recorder: Recorder<V> | undefined): unknown {
  if (error instanceof IntegrationError && recorder) error.partial ??= recorder.solution();
  return error;
}

/** Takes a started run to its end, and gives back its memory. */
function finish<V>(run: Run<V>): Solution {
  let recorder: Recorder<V> | undefined;
  try {
    recorder = new Recorder(run);
    recorder.begin();
    while (!run.finished) recorder.advance();
    return recorder.solution();
  } catch (error) {
    throw withPartial(error, recorder);
  } finally {
    run.space.dispose();
  }
}

async function finishInSlices<V>(run: Run<V>): Promise<Solution> {
  let recorder: Recorder<V> | undefined;
  try {
    recorder = new Recorder(run);
    recorder.begin();
    while (!run.finished) {
      await nextTask();
      const pause = performance.now() + TIME_SLICE;
      do recorder.advance();
      while (!run.finished && performance.now() < pause);
    }
    return recorder.solution();
  } catch (error) {
    throw withPartial(error, recorder);
  } finally {
    run.space.dispose();
  }
}

/**
 * The time loop without the container. With no tools it knows no names, so the options must hold
 * the parts themselves; a bundle then has only those that the program imports.
 */
export function createEngine(tools: Partial<Toolkit> = {}): Engine {
  const toolkit = completeToolkit(tools);

  /** @param problem What `readProblem` returned. */
  function build<V>(problem: Problem<V>, options: RunOptions<V>, y0: ArrayLike<number>): Run<V> {
    const run = buildRun(problem, options, toolkit, y0.length);
    if (Number.isFinite(run.tEnd) || options.events?.some((event) => event.terminal)) return run;
    run.space.dispose();
    throw new InputError('tspan', 'an infinite end needs a terminal event, or createIntegrator.');
  }

  const start = <V>(run: Run<V>, y0: ArrayLike<number>): Run<V> =>
    starting(run, () => run.start(run.assembly.problem.tspan[0], y0, 'y0'));

  /** The more accurate run of an error estimate. It halves the default step limit too. */
  function startSecond<V>({ problem, options }: ErrorEstimate<V>): Run<V> {
    const y0 = initialState(problem);
    const run = build(problem, options, y0);
    run.leastSteps *= 2;
    return start(run, y0);
  }

  function withError<V>(solution: Solution, estimate: ErrorEstimate<V> | undefined): Solution {
    if (estimate === undefined) return solution;
    try {
      return estimate.attach(solution, finish(startSecond(estimate)));
    } catch (error) {
      return estimate.attachFailure(solution, error);
    }
  }

  // Inside, `params` is only handed on, so its type plays no part.
  const engine = {
    solve<V>(given: Problem<V>, options: RunOptions<V> = {}): Solution {
      const problem = readProblem(given);
      const y0 = initialState(problem);
      const run = build(problem, options, y0);
      const estimate = ErrorEstimate.of(run);
      return withError(finish(start(run, y0)), estimate);
    },

    async solveAsync<V>(given: Problem<V>, options: RunOptions<V> = {}): Promise<Solution> {
      const problem = detachedProblem(given);
      const y0 = initialState(problem);
      const run = build(problem, detached(options), y0);
      const estimate = ErrorEstimate.of(run);
      const solution = await finishInSlices(start(run, y0));
      if (estimate === undefined) return solution;
      try {
        return estimate.attach(solution, await finishInSlices(startSecond(estimate)));
      } catch (error) {
        return estimate.attachFailure(solution, error);
      }
    },

    solveResumably<V>(given: Problem<V>, options: RunOptions<V>, open: StoreOpener): Solution {
      const problem = readProblem(given);
      const y0 = initialState(problem);
      // Only a run has the space through which ranks agree on a checkpoint.
      let run = build(problem, options, y0);
      const estimate = ErrorEstimate.of(run);
      let recorder: Recorder<V> | undefined;
      try {
        const store = open({ rank: run.space.rank, maximum: (x) => run.space.maximum(x) });
        const bytes = store.load();
        const restored = bytes && readCheckpoint(problem, bytes, options, toolkit);
        const tracked = restored ?? {
          history: new ParamsHistory(problem.params),
          run: start(run, y0),
        };
        if (restored) run.space.dispose();
        run = tracked.run;
        if (estimate) estimate.first = run;
        recorder = new Recorder(run);
        const resumable = new ResumableSolve(recorder, store, tracked, y0);
        if (restored) resumable.persist(restored.output);
        else resumable.begin();
        resumable.finish();
        return withError(recorder.solution(), estimate);
      } catch (error) {
        throw withPartial(error, recorder);
      } finally {
        run.space.dispose();
      }
    },

    createIntegrator<V>(given: Problem<V>, options: RunOptions<V> = {}): Integrator<V> {
      const problem = detachedProblem(given);
      const y0 = initialState(problem);
      const history = new ParamsHistory(problem.params);
      const run = start(buildRun(problem, detached(options), toolkit, y0.length), y0);
      return new SteppingIntegrator(run, toolkit, run.reached, history);
    },

    restoreIntegrator<V>(
      problem: Problem<V>,
      bytes: Uint8Array,
      options: RunOptions<V> = {},
    ): Integrator<V> {
      const { run, time, history } = readCheckpoint(
        detachedProblem(problem),
        bytes,
        detached(options),
        toolkit,
      );
      return new SteppingIntegrator(run, toolkit, time, history);
    },
  };
  return engine as Engine;
}
