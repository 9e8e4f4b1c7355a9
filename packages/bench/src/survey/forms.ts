import type { Problem, TermFunction } from 'gnomon-ode';
import { END, type SurveyProblem } from './detest.js';

/** A way to pose any problem for one family, whose default method then solves it. */
export interface Form {
  readonly name: string;
  /** For a family that no kind of problem has as its default. */
  readonly method?: string;
  pose(problem: SurveyProblem): Problem;
}

/** Term k of `count`. It has most of every `count`-th row, so that the terms do not commute. */
function share({ f }: SurveyProblem, k: number, count: number): TermFunction {
  return (t, y, out) => {
    const rates = f(t, y);
    for (let i = 0; i < out.length; i++)
      out[i] = rates[i] * (0.3 / count + (i % count === k ? 0.7 : 0));
  };
}

function inTerms(name: string, terms: readonly string[], method?: string): Form {
  const pose = (problem: SurveyProblem): Problem => ({
    y0: problem.y0,
    tspan: [0, END],
    ...Object.fromEntries(terms.map((term, k) => [term, share(problem, k, terms.length)])),
    ...(terms.includes('reaction') && { cellSize: problem.y0.length }),
  });
  return { name, method, pose };
}

function inParts(problem: SurveyProblem): Problem {
  return { y0: problem.y0, tspan: [0, END], parts: [share(problem, 0, 2), share(problem, 1, 2)] };
}

/** G is a nonlinear decay, which the explicit term takes back. */
function withMatrix({ y0, f }: SurveyProblem): Problem {
  const decay = (value: number): number => 0.5 / (1 + value * value);
  return {
    y0,
    tspan: [0, END],
    explicit: (t, y) => f(t, y).map((rate, i) => rate + decay(y[i]) * y[i]),
    matrix: (_t, y, G) => y.forEach((value, i) => G.set(i, i, -decay(value))),
    sparsity: { block: 1 },
  };
}

/** The force is the acceleration at rest. A first-order problem is u alone, with v at rest. */
function asWave({ y0, f, secondOrder }: SurveyProblem): Problem {
  const tspan = [0, END];
  if (!secondOrder) return { u0: y0, v0: [0], tspan, drift: f, force: () => [0] };
  const half = y0.length / 2;
  const rest = new Float64Array(half);
  const acceleration = (t: number, u: Float64Array, v: Float64Array): readonly number[] =>
    f(t, Float64Array.of(...u, ...v)).slice(half);
  return {
    u0: y0.slice(0, half),
    v0: y0.slice(half),
    tspan,
    force: (t, u) => acceleration(t, u, rest),
    damping: (t, u, v) => {
      const atRest = acceleration(t, u, rest);
      return acceleration(t, u, v).map((value, i) => value - atRest[i]);
    },
  };
}

export const forms: readonly Form[] = [
  inTerms('auto', ['rhs']),
  inTerms('explicit', ['explicit']),
  inTerms('DIRK', ['implicit']),
  inTerms('ImEx', ['explicit', 'implicit']),
  inTerms('Radau', ['rhs'], 'radau-iia5'),
  inTerms('Rosenbrock', ['rhs'], 'rodas5p'),
  inTerms('BDF', ['rhs'], 'bdf'),
  inTerms('multirate', ['explicit', 'fast']),
  inTerms('ImEx multirate', ['explicit', 'implicit', 'fast']),
  inTerms('PIROCK', ['advection', 'diffusion', 'reaction']),
  { name: 'splitting', pose: inParts },
  { name: 'semi-IMEX', pose: withMatrix },
  { name: 'PIRK', pose: asWave },
];
