import { IntegrationError, type Problem, type RunOptions, type Solution } from '@gnomon-ode/core';
import { isList, isRecord } from '@gnomon-ode/core/internal';
import { readCheckpoint } from './checkpoint/checkpoint.js';
import { ResumableSolve, type StoreOpener } from './checkpoint/resumable.js';
import { readProblem } from './input/own-fields.js';
import { initialState } from './input/problem.js';
import { startRun, SteppingIntegrator, type Integrator } from './integrator.js';
import { Recorder } from './output/recorder.js';
import type { Run } from './run.js';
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
  ): Integrator<V>;
  restoreIntegrator<V = Float64Array, P = unknown>(
    problem: Problem<V, P>,
    bytes: Uint8Array,
    options?: RunOptions<V, P>,
  ): Integrator<V>;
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

function withPartial<V>(error: unknown, recorder: Recorder<V> | undefined): unknown {
  // An error from a solve inside a user's term already has its own.
  if (error instanceof IntegrationError && recorder) error.partial ??= recorder.solution();
  return error;
}

/**
 * The time loop without the container. With no tools it knows no names, so the options must hold
 * the parts themselves; a bundle then has only those that the program imports.
 */
export function createEngine(tools: Partial<Toolkit> = {}): Engine {
  const toolkit = completeToolkit(tools);

  /** @param problem What `readProblem` returned. */
  const start = <V>(problem: Problem<V>, options: RunOptions<V>): Run<V> =>
    startRun(problem, options, toolkit, problem.tspan[0], initialState(problem), 'y0');
  const startDetached = <V>(problem: Problem<V>, options: RunOptions<V>): Run<V> =>
    start(detachedProblem(problem), detached(options));

  // Inside, `params` is only handed on, so its type plays no part.
  const engine = {
    solve<V>(problem: Problem<V>, options: RunOptions<V> = {}): Solution {
      const run = start(readProblem(problem), options);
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
    },

    async solveAsync<V>(problem: Problem<V>, options: RunOptions<V> = {}): Promise<Solution> {
      const run = startDetached(problem, options);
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
    },

    solveResumably<V>(problem: Problem<V>, options: RunOptions<V>, open: StoreOpener): Solution {
      // Only a run has the space through which ranks agree on a checkpoint.
      let run = start(readProblem(problem), options);
      let recorder: Recorder<V> | undefined;
      try {
        const store = open({ rank: run.space.rank, maximum: (x) => run.space.maximum(x) });
        const bytes = store.load();
        const restored = bytes && readCheckpoint(run.assembly.problem, bytes, options, toolkit);
        if (restored) {
          run.space.dispose();
          run = restored.run;
        }
        recorder = new Recorder(run);
        const resumable = new ResumableSolve(recorder, store, initialState(run.assembly.problem));
        if (restored) resumable.persist(restored.output);
        else resumable.begin();
        resumable.finish();
        return recorder.solution();
      } catch (error) {
        throw withPartial(error, recorder);
      } finally {
        run.space.dispose();
      }
    },

    createIntegrator<V>(problem: Problem<V>, options: RunOptions<V> = {}): Integrator<V> {
      const run = startDetached(problem, options);
      return new SteppingIntegrator(run, toolkit, run.reached);
    },

    restoreIntegrator<V>(
      problem: Problem<V>,
      bytes: Uint8Array,
      options: RunOptions<V> = {},
    ): Integrator<V> {
      const { run, time } = readCheckpoint(
        detachedProblem(problem),
        bytes,
        detached(options),
        toolkit,
      );
      return new SteppingIntegrator(run, toolkit, time);
    },
  };
  return engine as Engine;
}
