import { byId, showError, showProgress } from './page.js';
import { ProblemError } from './session.js';

export type Task = (signal: AbortSignal) => Promise<void> | void;

/** A run that a slider has outdated is cancelled once the slider has rested for this long. */
const PATIENCE_MILLISECONDS: number = 400;

function setBusy(busy: boolean): void {
  byId<HTMLButtonElement>('cancel').disabled = !busy;
  byId('progress').hidden = !busy;
}

/** Does one task at a time, and shows its progress and how it ended. */
export class Runner {
  private current: AbortController | undefined;
  private waiting: Task | undefined;
  private timer: number = 0;

  /** Starts a task in place of whatever is running. */
  async start(task: Task): Promise<void> {
    this.cancel();
    const own = (this.current = new AbortController());
    let [status, fault]: [string, Error?] = ['Done'];
    showError(undefined);
    showProgress(0, 'Starting');
    setBusy(true);
    try {
      await task(own.signal);
    } catch (error) {
      [status, fault] = own.signal.aborted ? ['Cancelled'] : ['Failed', error as Error];
    }
    // This ends its workers.
    own.abort();
    if (this.current !== own) return;
    this.current = undefined;
    if (this.waiting) return this.start(this.waiting);
    setBusy(false);
    showError(fault?.message, fault instanceof ProblemError ? fault.line : undefined);
    showProgress(1, status);
  }

  /** Lets a short run finish first: cancelling at every move of a slider would draw nothing. */
  startSoon(task: Task): void {
    if (this.current === undefined) return void this.start(task);
    this.waiting = task;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.start(task), PATIENCE_MILLISECONDS);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.waiting = undefined;
    this.current?.abort();
  }
}
