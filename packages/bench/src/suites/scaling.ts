import { runFresh } from '../peers/fresh-process.js';
import { rounded } from '../timing.js';

const PATHS: readonly string[] = ['explicit', 'band', 'Krylov', 'multirate', 'PIROCK'];

/** The median time of a step, and the peak memory, at a size and at ten times that. */
export default function scaling([size = '100000']: string[]): object {
  const rows = PATHS.map((path) => {
    const [small, large] = [1, 10].map((factor) =>
      runFresh<{ ms: number; MiB: number }>('step-cost', path, String(factor * Number(size))),
    );
    return {
      path,
      ms: rounded(small.ms),
      timeGrowth: rounded(large.ms / small.ms),
      MiB: rounded(small.MiB),
      memoryGrowth: rounded(large.MiB / small.MiB),
    };
  });
  console.log(
    `A reaction-diffusion chain of ${size} unknowns, and the growth at ten times as many`,
  );
  console.table(rows);
  return { rows };
}
