import { accessSync, constants, existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError, type VectorSpace } from '@gnomon-ode/core';
import type { CheckpointStore } from '@gnomon-ode/integrator/internal';
import { fileError, readCheckpointFile, writeCheckpointFile, writeTarget } from './atomic-file.js';

/** Where checkpoints go, and how often. */
export interface CheckpointFile {
  /** Its path. On several ranks, each adds its rank and a serial number. */
  readonly file: string;
  /** Default 300, unless `everySteps` is set. */
  readonly everySeconds?: number;
  readonly everySteps?: number;
}

type Ranks = Pick<VectorSpace, 'rank' | 'maximum'>;

function singleFile(file: string): Pick<CheckpointStore, 'load' | 'save'> {
  return {
    load: () => (existsSync(file) ? readCheckpointFile(file) : undefined),
    save: (bytes) => writeCheckpointFile(file, bytes),
  };
}

/**
 * A file for each rank. No rank removes a generation, or begins the next, before all have written
 * this one. So after a crash the oldest of the ranks' newest generations is whole.
 */
function rankFiles(file: string, ranks: Ranks): Pick<CheckpointStore, 'load' | 'save'> {
  const stem = `${file}.rank${ranks.rank}.`;
  const prefix = basename(stem);
  const stored = (): number[] =>
    readdirSync(dirname(file))
      .filter((name) => name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length)))
      .map((name) => Number(name.slice(prefix.length)));
  let generation = 0;
  const dropOthers = (): void => {
    for (const each of stored()) if (each !== generation) rmSync(stem + each);
  };
  return {
    load() {
      const newest = Math.max(0, ...stored());
      generation = -ranks.maximum(-newest);
      if (ranks.maximum(newest) > generation + 1) {
        const advice = 'Resume on as many ranks as wrote them, with all of their files.';
        throw new InputError('file', `the ranks' files of ${file} are not of one run. ${advice}`);
      }
      // A generation that not all ranks finished must not mix with its second writing.
      if (newest > generation) rmSync(stem + newest);
      ranks.maximum(0);
      return generation > 0 ? readCheckpointFile(stem + generation) : undefined;
    },
    save(bytes) {
      writeCheckpointFile(stem + ++generation, bytes);
      ranks.maximum(0);
      dropOthers();
    },
  };
}

export function fileStore(settings: CheckpointFile, ranks: Ranks): CheckpointStore {
  const { file, everySteps = Infinity } = settings;
  const { everySeconds = everySteps === Infinity ? 300 : Infinity } = settings;
  try {
    // Found now, and not hours into the run.
    accessSync(dirname(writeTarget(file)), constants.W_OK);
  } catch (cause) {
    throw fileError('write', file, cause);
  }
  const files = ranks.rank === undefined ? singleFile(file) : rankFiles(file, ranks);
  let steps = 0;
  let savedAt = performance.now();
  const timeIsUp = (): boolean =>
    ranks.maximum((performance.now() - savedAt) / 1000) >= everySeconds;
  return {
    load: files.load,
    isDue: () => ++steps >= everySteps || (everySeconds < Infinity && timeIsUp()),
    save(bytes) {
      files.save(bytes);
      steps = 0;
      savedAt = performance.now();
    },
  };
}
