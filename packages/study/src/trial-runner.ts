import { tooSlow, type Outcome, type Trial } from './trial.js';

/** A thread that has loaded the problem. */
export interface TrialWorker {
  run(trial: Trial): Promise<Outcome>;
  terminate(): void;
}

/** Seconds beyond a trial's limit, in which it may finish its step or its repeats. */
const GRACE: number = 0.5;
const LONGEST_TIMER: number = 2 ** 31 - 1;

/** Runs trials in a worker, and replaces it if a single step outlasts the limit. */
export class TrialRunner {
  private worker: TrialWorker | undefined;

  constructor(private readonly start: () => Promise<TrialWorker>) {}

  readonly run = async (trial: Trial): Promise<Outcome> => {
    const worker = (this.worker ??= await this.start());
    let timer: ReturnType<typeof setTimeout> | undefined;
    const overdue = new Promise<undefined>((resolve) => {
      timer = setTimeout(
        () => resolve(undefined),
        Math.min(1000 * (trial.limit + GRACE), LONGEST_TIMER),
      );
    });
    const outcome = await Promise.race([worker.run(trial), overdue]).finally(() =>
      clearTimeout(timer),
    );
    if (outcome === undefined) this.stop();
    return outcome ?? tooSlow(trial);
  };

  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}
