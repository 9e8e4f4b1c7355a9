import { check, type Check } from '@gnomon-ode/core/internal';
import { runUnderMpi, underMpirun } from './mpi/run-rank.js';
import { runOnThreads } from './threads/run-ranks.js';
import { defaultThreads, refuseRecursion, threadChecks } from './threads/workers.js';
import { moduleUrl } from './user-module.js';

/** The options of `runParallel`. */
export interface ParallelOptions {
  /** The program's second argument. It is copied to each thread, so it must be plain data. */
  data?: unknown;
  /** By default `mpi` under `mpirun`, and `threads` otherwise. */
  transport?: 'threads' | 'mpi';
  /** The ranks on threads: by default, one for each core. Under MPI, `mpirun` decides. */
  threads?: number;
  /** Stops a run on threads, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const checkOptions: Check = check.fields({
  ...threadChecks,
  data: () => undefined,
  transport: check.oneOf('threads', 'mpi'),
});

/**
 * Calls the default export of `module` on every rank, with a `Communicator` and `options.data`.
 * @returns What rank 0 returns. In the other processes of an MPI run it is `undefined`.
 * @throws `RankError` if a rank fails, once all have stopped.
 */
export async function runParallel<R = unknown>(
  module: string | URL,
  options: ParallelOptions = {},
): Promise<R | undefined> {
  const url = moduleUrl(module);
  checkOptions(options, 'options');
  refuseRecursion(url);
  const { data, signal, threads = defaultThreads() } = options;
  const { transport = underMpirun() ? 'mpi' : 'threads' } = options;
  const run =
    transport === 'mpi' ? runUnderMpi(url, data) : runOnThreads(url, data, threads, signal);
  return run as Promise<R | undefined>;
}
