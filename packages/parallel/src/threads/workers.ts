import { availableParallelism } from 'node:os';
import { Worker, workerData } from 'node:worker_threads';
import { InputError } from '@gnomon-ode/core';
import { check, type Check } from '@gnomon-ode/core/internal';
import type { PackedError } from '../portable.js';
import { withoutSeries, type PlacedSeries } from './series-transfer.js';

/** Run a program as one rank. */
export interface RankTask {
  readonly gnomonTask: 'rank';
  readonly url: string;
  readonly data: unknown;
  readonly rank: number;
  readonly size: number;
  readonly memory: SharedArrayBuffer;
}

/** Run members of an ensemble until none is left. */
export interface EnsembleTask {
  readonly gnomonTask: 'ensemble';
  readonly url: string;
  readonly members: readonly unknown[];
  /** Shared: the next member that nobody has taken. */
  readonly next: Int32Array;
  /** Shared: the member that this worker has taken last, or `NO_MEMBER`. */
  readonly current: Int32Array;
}

export type Task = RankTask | EnsembleTask;
export const NO_MEMBER: number = -1;

/** How a rank or a member ended. `index` is `NO_MEMBER` if the module could not be loaded. */
export type Report = { readonly index: number } & (
  { readonly value: unknown } | { readonly error: PackedError }
);

const MAX_THREADS: number = 256;

export const defaultThreads = (): number => Math.min(availableParallelism(), MAX_THREADS);

export const threadChecks: Readonly<Record<'threads' | 'signal', Check>> = {
  threads: check.number(
    `an integer from 1 to ${MAX_THREADS}`,
    (x) => Number.isInteger(x) && x > 0 && x <= MAX_THREADS,
  ),
  signal: check.expecting('an AbortSignal', (x) => x instanceof AbortSignal),
};

/** A module that started itself when it is loaded would start workers without end. */
export function refuseRecursion(url: string): void {
  if ((workerData as Partial<Task> | null)?.url !== url || !workerData.gnomonTask) return;
  throw new InputError('module', 'it starts itself. Keep the call in another module.');
}

/**
 * @param field The input to blame if the task cannot be cloned.
 * @param onEnd Is told why the worker has ended, once, after its last report.
 */
export function startWorker(
  task: Task,
  field: string,
  onReport: (report: Report) => void,
  onEnd: (reason: unknown) => void,
): Worker {
  const entry = new URL('./parallel-worker.js', import.meta.url);
  let worker: Worker;
  try {
    // A file as the entry would be refused in a program that was started with --input-type.
    const source = `import(${JSON.stringify(entry.href)})`;
    const series: PlacedSeries[] = [];
    const data = { ...(withoutSeries(task, series) as Task), series };
    worker = new Worker(source, { eval: true, workerData: data, argv: process.argv.slice(2) });
  } catch (cause) {
    if ((cause as Error).name !== 'DataCloneError') throw cause;
    const reason =
      'it must be plain data, with no functions but time series, to be copied to another thread.';
    throw new InputError(field, reason, { cause });
  }
  let crash: unknown;
  worker.on('message', (message: { gnomonReport?: Report } | null) => {
    if (message?.gnomonReport) onReport(message.gnomonReport);
  });
  worker.on('error', (error) => (crash = error));
  worker.on('exit', (code) =>
    onEnd(crash ?? new Error(`its thread ended with exit code ${code}, and no result.`)),
  );
  return worker;
}

/** Resolves when none of them runs any more. */
export async function stopWorkers(workers: Iterable<Worker>): Promise<void> {
  await Promise.all(Array.from(workers, (worker) => worker.terminate()));
}
