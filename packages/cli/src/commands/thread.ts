import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { compileProblem } from '../files/compile.js';
import type { ProblemSource } from '../files/load.js';
import { EXIT, Failure } from './failure.js';
import type { ProblemFlags } from './flags.js';
import type { Reply, Services } from './worker.js';

export async function prepareProblem(
  file: string,
  { initial, tspan }: ProblemFlags,
  options: Record<string, unknown>,
): Promise<ProblemSource> {
  return { file, ...(await compileProblem(file)), initial, tspan, options };
}

/** A worker that holds the user's problem. This thread stays free for signals and for the clock. */
export class Thread {
  private readonly worker: Worker;
  private readonly ended: Promise<never>;

  private constructor(entry: URL, file: string) {
    this.worker = new Worker(entry);
    this.ended = once(this.worker, 'exit').then(([code]) => {
      throw new Failure(`${file}: its code ended the run, with exit code ${code}.`, EXIT.failed);
    });
  }

  static async start(entry: URL, source: ProblemSource): Promise<Thread> {
    const thread = new Thread(entry, source.file);
    await thread.call('load', source);
    return thread;
  }

  /** A call that fails ends the worker. */
  async call<K extends keyof Services>(
    service: K,
    request: Parameters<Services[K]>[0],
  ): Promise<Awaited<ReturnType<Services[K]>>> {
    this.worker.postMessage({ service, request });
    const [reply]: Reply[] = await Promise.race([once(this.worker, 'message'), this.ended]);
    if ('result' in reply) return reply.result as Awaited<ReturnType<Services[K]>>;
    this.terminate();
    throw new Failure(reply.message, reply.exitCode);
  }

  terminate(): void {
    void this.worker.terminate();
  }
}
