import type { Progress } from './solve-run.js';
import type { Reply, Services, Setup } from './worker.js';

/** A worker that holds the problem. Cancelling ends it, even in the middle of a step. */
export class Session {
  onProgress: (progress: Progress) => void = () => {};
  private readonly worker: Worker = new Worker(new URL('./worker.ts', import.meta.url), {
    type: 'module',
  });

  private constructor(private readonly signal: AbortSignal) {}

  static async start(setup: Setup, signal: AbortSignal): Promise<Session> {
    signal.throwIfAborted();
    const session = new Session(signal);
    signal.addEventListener('abort', () => session.terminate());
    await session.call('load', setup);
    return session;
  }

  call<K extends keyof Services>(
    service: K,
    request: Parameters<Services[K]>[0],
  ): Promise<ReturnType<Services[K]>> {
    const { worker, signal } = this;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason));
      worker.onerror = ({ message }) => reject(new Error(message ?? 'The worker did not start.'));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) this.onProgress(data.progress);
        else if ('error' in data) reject(new Error(data.error));
        else resolve(data.result as ReturnType<Services[K]>);
      };
      worker.postMessage({ service, request });
    });
  }

  terminate(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
