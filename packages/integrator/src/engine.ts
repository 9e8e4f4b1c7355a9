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

/** Runs `action` with the recorder of a run, and gives a failure the solution so far. */
function recording<V, R>(recorder: Recorder<V>, action: () => R): R {
  try {
    return action();
  } catch (error) {
    // An error from a solve inside a user's term already has its own.
    if (error instanceof IntegrationError) error.partial ??= recorder.solution();
    throw error;
  }
}

/** Work that its caller does piece by piece: each value advances a run, and says if more is left. */
type Work<R> = Generator<(deadline: number) => boolean, R>;

/** Drives a recorder to the end of its run. */
function* finishing<V>(recorder: Recorder<V>): Work<Solution> {
  const { run } = recorder;
  recording(recorder, () => recorder.begin());
  const advance = (deadline: number): boolean => {
    do recorder.advance();
    while (!run.finished && (deadline === Infinity || performance.now() < deadline));
    return !run.finished;
  };
  if (!run.finished) yield (deadline) => recording(recorder, () => advance(deadline));
  return recorder.solution();
}

function doNow<R>(work: Work<R>): R {
  for (let piece = work.next(); ;) {
    if (piece.done) return piece.value;
    try {
      piece.value(Infinity);
    } catch (error) {
      piece = work.throw(error);
      continue;
    }
    piece = work.next();
  }
}

async function doInSlices<R>(work: Work<R>): Promise<R> {
  for (let piece = work.next(); ;) {
    if (piece.done) return piece.value;
    try {
      do await nextTask();
      while (piece.value(performance.now() + TIME_SLICE));
    } catch (error) {
      piece = work.throw(error);
      continue;
    }
    piece = work.next();
  }
}

/**
 * The time loop without the container. With no tools it knows no names, so the options must hold
 * the parts themselves; a bundle then has only those that the program imports.
 */
export function createEngine(tools: Partial<Toolkit> = {}): Engine {
  const toolkit = completeToolkit(tools);

  /** @param problem What `readProblem` returned. */
  function build<V>(problem: Problem<V>, options: RunOptions<V>): [Run<V>, start: () => Run<V>] {
    const y0 = initialState(problem);
    const run = buildRun(problem, options, toolkit, y0.length);
    return [run, () => starting(run, () => run.start(problem.tspan[0], y0, 'y0'))];
  }

  /** As `build`, for a run that goes to its end by itself. */
  function buildWhole<V>(
    problem: Problem<V>,
    options: RunOptions<V>,
  ): [Run<V>, start: () => Run<V>] {
    const built = build(problem, options);
    if (Number.isFinite(problem.tspan[1]) || options.events?.some((event) => event.terminal))
      return built;
    built[0].space.dispose();
    throw new InputError('tspan', 'an infinite end needs a terminal event, or createIntegrator.');
  }

  /** Adds the error to the solution of `run`, from a second run. */
  function* estimating<V>(
    estimate: ErrorEstimate<V>,
    run: Run<V>,
    solution: Solution,
  ): Work<Solution> {
    try {
      return estimate.attach(run, solution, yield* solving(estimate.problem, estimate.options, 2));
    } catch (error) {
      if (!(error instanceof IntegrationError)) throw error;
      if (error.code !== 'aborted') return estimate.attach(run, solution, error);
      error.partial = solution;
      throw error;
    }
  }

  /** @param refinement Divides the default step limit, where a tighter tolerance changes nothing. */
  function* solving<V>(
    problem: Problem<V>,
    options: RunOptions<V>,
    refinement: number = 1,
  ): Work<Solution> {
    const [run, start] = buildWhole(problem, options);
    const estimate = options.errorEstimate ? new ErrorEstimate(problem, options) : undefined;
    start().leastSteps *= refinement;
    try {
      const solution = yield* finishing(new Recorder(run));
      return estimate ? yield* estimating(estimate, run, solution) : solution;
    } finally {
      run.space.dispose();
    }
  }

  // Inside, `params` is only handed on, so its type plays no part.
  const engine = {
    solve<V>(problem: Problem<V>, options: RunOptions<V> = {}): Solution {
      return doNow(solving(readProblem(problem), options));
    },

    async solveAsync<V>(problem: Problem<V>, options: RunOptions<V> = {}): Promise<Solution> {
      return doInSlices(solving(detachedProblem(problem), detached(options)));
    },

    solveResumably<V>(given: Problem<V>, options: RunOptions<V>, open: StoreOpener): Solution {
      const problem = readProblem(given);
      // Only a run has the space through which ranks agree on a checkpoint.
      const [fresh, start] = buildWhole(problem, options);
      const estimate = options.errorEstimate ? new ErrorEstimate(problem, options) : undefined;
      let run = fresh;
      try {
        const store = open({ rank: run.space.rank, maximum: (x) => run.space.maximum(x) });
        const bytes = store.load();
        const restored = bytes && readCheckpoint(problem, bytes, options, toolkit);
        const tracked = restored ?? { history: new ParamsHistory(problem.params), run: start() };
        if (restored) fresh.space.dispose();
        run = tracked.run;
        const recorder = new Recorder(run);
        const resumable = new ResumableSolve(recorder, store, tracked, initialState(problem));
        recording(recorder, () => {
          if (restored) resumable.persist(restored.output);
          else resumable.begin();
          resumable.finish();
        });
        const solution = recorder.solution();
        return estimate ? doNow(estimating(estimate, run, solution)) : solution;
      } finally {
        run.space.dispose();
      }
    },

    createIntegrator<V>(given: Problem<V>, options: RunOptions<V> = {}): Integrator<V> {
      const problem = detachedProblem(given);
      const history = new ParamsHistory(problem.params);
      const [run, start] = build(problem, detached(options));
      return new SteppingIntegrator(start(), toolkit, run.reached, history);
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
