// Answers requests for solves by odex and mathjs. They pass plain arrays, and a term that had seen
// those as well as ours would be slower for both sides, so they have a process to themselves.
import { createRequire } from 'node:module';
import type { Problem } from 'gnomon-ode';
import { batchTime } from '../../timing.js';
import { cases, type Case } from '../cases.js';
import type { Answer, Request } from '../scripted.js';

type Slope = (t: number, y: number[]) => number[];
type ArrayTerm = (t: number, y: number[], out: number[]) => void;
interface Odex {
  maxSteps: number;
  absoluteTolerance: number;
  relativeTolerance: number;
  solve(f: Slope, start: number, y0: number[], end: number): { y: number[]; xEnd: number };
}

// Neither package declares the types of these.
const load: NodeJS.Require = createRequire(import.meta.url);
const { solveODE } = load('mathjs') as { solveODE(...args: unknown[]): { y: number[][] } };
const { Solver } = load('odex') as { Solver: new (n: number) => Odex };
const all: Case[] = cases();
let deadline: number = Infinity;
let evaluations: number = 0;

class OutOfTime extends Error {}

function slopeOf(problem: Problem, n: number): Slope {
  const { rhs, explicit, implicit, fast, diffusion, reaction } = problem;
  const [first, ...others] = [rhs, explicit, implicit, fast, diffusion, reaction].filter(
    Boolean,
  ) as unknown as ArrayTerm[];
  // Fractions make V8 store the arrays as doubles from the start.
  const blank = Array.from({ length: n }, () => 0.5);
  const scratch = blank.slice();
  const checkEvery = Math.ceil(1000 / n);
  return (t, y) => {
    if (++evaluations % checkEvery === 0 && performance.now() > deadline) throw new OutOfTime();
    const out = blank.slice();
    first(t, y, out);
    for (const term of others) {
      term(t, y, scratch);
      for (let i = 0; i < n; i++) out[i] += scratch[i];
    }
    return out;
  };
}

function solver({ problem, scale }: Case, { method, rtol }: Request): () => number[] {
  const y0 = Array.from(problem.y0 ?? []);
  const [start, end] = problem.tspan;
  const f = slopeOf(problem, y0.length);
  if (method === 'mathjs') {
    return () => solveODE(f, [start, end], y0, { tol: rtol, maxIter: Infinity }).y.at(-1) ?? [];
  }
  const settings = { maxSteps: 1e9, relativeTolerance: rtol, absoluteTolerance: rtol * scale };
  return () => Object.assign(new Solver(y0.length), settings).solve(f, start, y0, end).y;
}

function answer(request: Request): Answer {
  const solve = solver(all.filter(({ name }) => name === request.problem)[0], request);
  let state: number[] = [];
  try {
    const ms = batchTime(() => {
      evaluations = 0;
      deadline = performance.now() + request.limitMs;
      state = solve();
    }, request.batchMs);
    return { cost: { ms, steps: NaN, evaluations, factorizations: 0 }, state };
  } catch (error) {
    return { state, outOfTime: error instanceof OutOfTime };
  }
}

process.on('message', (request: Request) => process.send?.(answer(request)));
