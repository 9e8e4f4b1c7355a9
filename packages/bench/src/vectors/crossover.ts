import type { VectorSpace } from 'gnomon-ode';
import { plainSpace, simdSpace } from 'gnomon-ode/nvector';
import { rounded, sideBySide } from '../timing.js';

/** The vector work of one implicit stage with two Newton iterations. */
export interface StageFigures {
  length: number;
  plainNs: number;
  simdNs: number;
}

const REPEATS: number = 200;

function stageWork(space: VectorSpace): () => number {
  const xs = Array.from({ length: 5 }, (_, k) => space.create().fill(k + 1));
  const [known, stage, update] = [space.create(), space.create(), space.create()];
  const residual = [known, stage, xs[1]];
  const c = Float64Array.of(1, -0.5, 0.3, 0.2, 0.1);
  return () => {
    let norms = 0;
    for (let i = 0; i < REPEATS; i++) {
      space.combine(known, 5, c, xs);
      space.copy(stage, known);
      for (let iteration = 0; iteration < 2; iteration++) {
        space.combine(update, 3, c, residual);
        space.linearSum(stage, 1, stage, 1, update);
        norms += space.norm(update, xs[0]);
      }
    }
    return norms;
  };
}

/** Both spaces at each length, after all the lengths have run: what `auto` chooses from. */
export function measureCrossover(
  lengths: readonly number[] = [1, 3, 8, 16, 24, 32, 48, 100, 1000],
): StageFigures[] {
  const measure = (length: number): StageFigures => {
    const [plain, simd] = [plainSpace(length), simdSpace(length)];
    const times = sideBySide(
      { plain: stageWork(plain), simd: stageWork(simd) },
      { rounds: 30, batchMs: 2 },
    );
    simd.dispose();
    const nanoseconds = (ms: number): number => rounded((1e6 * ms) / REPEATS);
    return { length, plainNs: nanoseconds(times.plain), simdNs: nanoseconds(times.simd) };
  };
  lengths.forEach(measure);
  return lengths.map(measure);
}
