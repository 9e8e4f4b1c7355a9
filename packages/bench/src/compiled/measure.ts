import { type Options, type Problem, solve, type TermFunction } from 'gnomon-ode';
import { compile } from 'gnomon-ode/compile';
import { autoSpace } from 'gnomon-ode/nvector';
import { batchTime, rounded } from '../timing.js';
import type { Model } from './model.js';

/** The best of some rounds for each task, in milliseconds. The tasks take turns. */
function bestTimes(tasks: readonly (() => unknown)[], batchMs: number): number[] {
  const best = tasks.map(() => Infinity);
  for (let round = 0; round < 6; round++) {
    tasks.forEach((task, k) => (best[k] = Math.min(best[k], batchTime(task, batchMs))));
  }
  return best;
}

export function termsOf(problem: Problem): TermFunction[] {
  const { rhs, explicit, implicit, fast, diffusion, reaction } = problem;
  return [rhs, explicit, implicit, fast, diffusion, reaction].filter(
    (term) => typeof term === 'function',
  );
}

/** Milliseconds to compile a model, which are those on the wall or of the process if fewer. */
export function compileTime({ problem, scope }: Model): number {
  return rounded(batchTime(() => compile(problem, { scope }), 0));
}

/** One evaluation of all the terms, on the vectors that `solve` would use. Neither is zeroed first. */
export function measureTerms({ problem, scope }: Model): object {
  const y0 = problem.y0 as ArrayLike<number>;
  const space = autoSpace(y0.length);
  const [y, out] = [space.create(), space.create()];
  y.set(y0);
  const repeats = Math.ceil(1000 / y0.length);
  const evaluations = [problem, compile(problem, { scope })].map(termsOf).map((terms) => () => {
    for (let k = 0; k < repeats; k++) for (const term of terms) term(0.5, y, out, problem.params);
  });
  const [plain, compiled] = bestTimes(evaluations, 25).map((ms) => (1e6 * ms) / repeats);
  space.dispose?.();
  return {
    unknowns: y0.length,
    'JavaScript, ns': rounded(plain),
    'compiled, ns': rounded(compiled),
    ratio: rounded(plain / compiled),
  };
}

/** A whole solve. The JavaScript side has no derivatives, as a user would leave it. */
export function measureSolve({ problem, scope }: Model, options: Options): object {
  const solves = [problem, compile(problem, { scope })].map((each) => () => solve(each, options));
  const [plain, compiled] = bestTimes(solves, 60);
  return {
    method: options.method,
    'JavaScript, ms': rounded(plain),
    'compiled, ms': rounded(compiled),
    ratio: rounded(plain / compiled),
  };
}
