import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ProblemSource } from '../files/load.js';
import { EXIT, Failure } from './failure.js';
import type { ProblemFlags } from './flags.js';
import type { Reply, Services } from './worker.js';

export async function prepareProblem(
  file: string,
  { initial, tspan, param = [], forcing = [], between, compile = false }: ProblemFlags,
  options: Record<string, unknown>,
): Promise<ProblemSource> {
  const { compileProblem } = await import('../files/compile.js');
  return {
    file,
    ...(await compileProblem(file)),
    initial,
    tspan,
    params: param,
    forcing,
    between,
    compile,
    options,
  };
}

/** A worker that holds the user's problem. This thread stays free for signals and for the clock. */
export class Thread {
  running: boolean = true;
  private readonly worker: Worker;
  private readonly ended: Promise<never>;
  private file: string = '';

  private constructor(entry: URL) {
    this.worker = new Worker(entry);
    this.ended = once(this.worker, 'exit').then(([code]) => {
      this.running = false;
      throw new Failure(
        `${this.file}: it called process.exit(${code}), or awaits what never comes.`,
        EXIT.failed,
      );
    });
    // Its end matters only to a call that waits.
    this.ended.catch(() => {});
  }

  /** The worker loads the library while the problem is still being compiled. */
  static async start(entry: URL, compiling: Promise<ProblemSource>): Promise<Thread> {
    const thread = new Thread(entry);
    try {
      const source = await compiling;
      thread.file = source.file;
      await thread.call('load', source);
      return thread;
    } catch (error) {
      thread.terminate();
      throw error;
    }
  }

  /** If one of the threads cannot load the problem, none is left running. */
  static async startMany(
    count: number,
    entry: URL,
    compiling: Promise<ProblemSource>,
  ): Promise<Thread[]> {
    const starts = Array.from({ length: count }, (_, i) =>
      Thread.start(
        entry,
        compiling.then((source) => ({ ...source, told: i > 0 })),
      ),
    );
    return Promise.all(starts).catch((error: unknown) => {
      for (const start of starts)
        start.then(
          (thread) => thread.terminate(),
          () => {},
        );
      throw error;
    });
  }

  async call<K extends keyof Services>(
    service: K,
    request: Parameters<Services[K]>[0],
  ): Promise<Awaited<ReturnType<Services[K]>>> {
    this.worker.postMessage({ service, request });
    const [reply]: Reply[] = await Promise.race([once(this.worker, 'message'), this.ended]);
    if ('result' in reply) return reply.result as Awaited<ReturnType<Services[K]>>;
    throw new Failure(reply.message, reply.exitCode);
  }

  terminate(): void {
    void this.worker.terminate();
  }
}
