import { InputError, IntegrationError, type Archive, type VectorSpace } from '@gnomon-ode/core';
import type { Recorder } from '../output/recorder.js';
import { writeCheckpoint, type TrackedRun } from './checkpoint.js';
import { checksumOf } from './format.js';

/** Where a resumable solve keeps its checkpoint, and how often. Every call is collective. */
export interface CheckpointStore {
  /** The newest checkpoint, if there is one. */
  load(): Uint8Array | undefined;
  /** Asked after every step. */
  isDue(): boolean;
  save(bytes: Uint8Array): void;
}

/** Opens a store, for a run on this space. */
export type StoreOpener = (ranks: Pick<VectorSpace, 'rank' | 'maximum'>) => CheckpointStore;

/** Checkpoints of a whole `solve` call: the run, and the output that it has saved so far. */
export class ResumableSolve<V> {
  /** A resumed call has a problem and options that nobody has compared with the first call's. */
  private readonly request: Record<string, number>;

  constructor(
    private readonly recorder: Recorder<V>,
    private readonly store: CheckpointStore,
    private readonly tracked: TrackedRun<V>,
    initial: ArrayLike<number>,
  ) {
    const { saveAt = 'steps', saveEvery = 0, dense = false } = recorder.run.assembly.options;
    this.request = {
      'initial state': checksumOf(initial),
      saveAt: typeof saveAt === 'string' ? saveAt.length : checksumOf(saveAt),
      dense: Number(dense),
      saveEvery,
    };
  }

  /** A checkpoint at the start shows at once whether one can be written. */
  begin(): void {
    this.recorder.begin();
    this.save();
  }

  /** Goes to the end, and leaves a last checkpoint wherever the run can go on from. */
  finish(): void {
    const { recorder, store } = this;
    const { run } = recorder;
    try {
      while (!run.finished) {
        recorder.advance();
        if (run.finished || (run.atStepEnd && store.isDue())) this.save();
      }
    } catch (error) {
      const betweenSteps = ['aborted', 'max-steps'];
      const own = error instanceof IntegrationError && error.partial === undefined;
      if (own && betweenSteps.includes(error.code)) this.save();
      throw error;
    }
  }

  persist(archive: Archive<V>): void {
    const saved = archive.json('request', archive.restoring ? undefined : this.request);
    if (saved === undefined) {
      const advice = 'Open it with restoreIntegrator, or name another file.';
      throw new InputError('checkpoint', `it was taken from an integrator. ${advice}`);
    }
    const keys = Object.keys(this.request);
    const changed = keys.findIndex((key) => (saved[key] ?? 0) !== this.request[key]);
    const anywhere = archive.restoring ? this.recorder.run.space.maximum(changed) : changed;
    if (anywhere >= 0) {
      const reason = `it is of another problem: its ${keys[anywhere]} differs.`;
      throw new InputError('checkpoint', `${reason} Remove it to start afresh.`);
    }
    this.recorder.persist(archive);
  }

  private save(): void {
    this.store.save(writeCheckpoint(this.tracked, this.tracked.run.reached, this));
  }
}
