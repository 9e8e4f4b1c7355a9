import type { Problem, Solution } from '@gnomon-ode/core';
import { check, type Check, type Known } from '@gnomon-ode/core/internal';
import type { Options } from '../api.js';
import { engineFor } from '../engines.js';
import { fileStore, type CheckpointFile } from './file-store.js';

export { readCheckpointFile, writeCheckpointFile } from './atomic-file.js';
export type { CheckpointFile };

const checkSettings: Check = check.fields(
  {
    file: check.expecting('a path', (x) => typeof x === 'string' && x !== ''),
    everySeconds: check.nonNegative,
    everySteps: check.count,
  },
  ['file'],
);

/**
 * As `solve`, with checkpoints written as it goes. If the file exists, it goes on from there, and
 * returns what an uninterrupted call would have.
 */
export function solveWithCheckpoints<V = Float64Array, P = unknown>(
  problem: Problem<V, P>,
  checkpoints: CheckpointFile,
  options: Options<V, Known<P>> = {},
): Solution {
  checkSettings(checkpoints, 'checkpoints');
  return engineFor(options).solveResumably(problem, options, (ranks) =>
    fileStore(checkpoints, ranks),
  );
}
