import type { Setup } from './load.js';
import type { Parameter } from './parameters.js';
import type { Reply, Services } from './services.js';
import type { Progress } from './solve-run.js';

type Result<K extends keyof Services> = Awaited<ReturnType<Services[K]>>;

/** An error in the worker, with the line of the editor that it comes from if that is known. */
export class ProblemError extends Error {
  constructor(
    message: string,
    readonly line: number | undefined,
  ) {
    super(message);
  }
}

/** A worker that has finished its run. A moving slider cannot wait for a new one each time. */
let resting: { worker: Worker; source: string } | undefined;

/** Only the same text gets the same worker, so that no file sees the globals of another. */
function workerFor(source: string): Worker {
  const last = resting;
  resting = undefined;
  if (last?.source === source) return last.worker;
  last?.worker.terminate();
  return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
}

/** A worker that holds the problem. Cancelling ends it, even in the middle of a step. */
export class Session {
  onProgress: (progress: Progress) => void = () => {};
  parameters: readonly Parameter[] = [];
  private readonly worker: Worker;

  private constructor(
    private readonly source: string,
    private readonly signal: AbortSignal,
  ) {
    this.worker = workerFor(source);
  }

  static async start(setup: Setup, signal: AbortSignal): Promise<Session> {
    signal.throwIfAborted();
    const session = new Session(setup.source, signal);
    signal.addEventListener('abort', session.terminate);
    session.parameters = await session.call('load', setup);
    return session;
  }

  call<K extends keyof Services>(
    service: K,
    request: Parameters<Services[K]>[0],
  ): Promise<Result<K>> {
    const { worker, signal } = this;
    return new Promise<unknown>((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason));
      worker.onerror = ({ message }) => reject(new Error(message ?? 'The worker did not start.'));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) this.onProgress(data.progress);
        else if ('fault' in data) reject(new ProblemError(data.fault.message, data.fault.line));
        else resolve(data.result);
      };
      worker.postMessage({ service, request });
    }) as Promise<Result<K>>;
  }

  /** Ends the session, and keeps its worker for the next run of the same text. */
  release(): void {
    this.signal.removeEventListener('abort', this.terminate);
    this.worker.onmessage = null;
    resting?.worker.terminate();
    resting = { worker: this.worker, source: this.source };
  }

  readonly terminate = (): void => {
    this.worker.onmessage = null;
    this.worker.terminate();
  };
}
