import type { Worker } from 'node:worker_threads';
import { check } from '@gnomon-ode/core/internal';
import { unpackError } from '../portable.js';
import { moduleUrl } from '../user-module.js';
import {
  defaultThreads,
  NO_MEMBER,
  refuseRecursion,
  startWorker,
  stopWorkers,
  threadChecks,
  type Report,
} from './workers.js';

/** The options of `runEnsemble`. */
export interface EnsembleOptions {
  /** By default, one for each core. */
  threads?: number;
  /** Stops the workers. Finished members are kept, and the rest are rejected with its reason. */
  signal?: AbortSignal;
}

const sharedInteger = (value: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(4)).fill(value);

/**
 * Calls the default export of `module` with each of `members` and its index, on a pool of threads.
 * The outcomes are in the order of `members`, and a member that fails costs no other.
 */
export async function runEnsemble<R = unknown>(
  module: string | URL,
  members: readonly unknown[],
  options: EnsembleOptions = {},
): Promise<PromiseSettledResult<R>[]> {
  const url = moduleUrl(module);
  check.expecting('an array', Array.isArray)(members, 'members');
  check.fields(threadChecks)(options, 'options');
  refuseRecursion(url);
  const { threads = defaultThreads(), signal } = options;
  const outcomes = new Map<number, PromiseSettledResult<R>>();
  const workers = new Set<Worker>();
  // Workers take members by this counter, so none waits for the calling thread.
  const next = sharedInteger(0);
  let stopping = false;
  let abort = (): void => undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      if (members.length === 0 || signal?.aborted) return resolve();
      const record = (index: number, outcome: PromiseSettledResult<R>): void => {
        if (!outcomes.has(index)) outcomes.set(index, outcome);
        if (outcomes.size === members.length) resolve();
      };
      const fail = (index: number, reason: unknown): void =>
        index === NO_MEMBER ? reject(reason) : record(index, { status: 'rejected', reason });
      const onReport = (report: Report): void =>
        'error' in report
          ? fail(report.index, unpackError(report.error))
          : record(report.index, { status: 'fulfilled', value: report.value as R });
      const hire = (): void => {
        const current = sharedInteger(NO_MEMBER);
        const task = { gnomonTask: 'ensemble', url, members, next, current } as const;
        const worker = startWorker(task, 'members', onReport, (reason) => {
          workers.delete(worker);
          const index = Atomics.load(current, 0);
          if (stopping || index >= members.length) return;
          fail(index, reason);
          if (index !== NO_MEMBER && Atomics.load(next, 0) < members.length) hire();
        });
        workers.add(worker);
      };
      for (let count = Math.min(threads, members.length); count > 0; count--) hire();
      abort = resolve;
      signal?.addEventListener('abort', abort);
    });
  } finally {
    stopping = true;
    signal?.removeEventListener('abort', abort);
    await stopWorkers(workers);
  }
  return Array.from(
    members,
    (_, index) => outcomes.get(index) ?? { status: 'rejected', reason: signal?.reason },
  );
}
