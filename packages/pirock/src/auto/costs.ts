import type { WorkCounts } from '@gnomon-ode/core';
import { ADVECTIVE_LIMIT } from '../rock/stages.js';

/**
 * What each method costs, in evaluations of one cheap term, vector operations included. The
 * constants are fitted to `npm run bench -- stabilised-choice`. Decisions rest on counts and never
 * on a clock, so that a run can be repeated.
 */

/** What is known of a problem. A term that is absent has the radius 0. */
export interface Shape {
  unknowns: number;
  cellSize: number;
  /** How many of the three kinds of term it has. */
  terms: number;
  reacts: boolean;
  advects: boolean;
  /** The unknowns that cut its grid in two. */
  separator: number;
  /** The relative tolerance, as the inverse of the state's weighted norm. */
  accuracy: number;
  diffusionRadius: number;
  advectionRadius: number;
  reactionRadius: number;
}

/** The cost of one of each thing that the solvers count. */
type Prices = Pick<WorkCounts, 'jacobians' | 'factorizations' | 'nonlinearIterations'>;

export interface Candidate {
  readonly method: string;
  /** Whether it solves linear systems over the whole grid. */
  readonly implicit: boolean;
  /** The step that it should take where accuracy would allow order 2 the step `natural`. */
  step(natural: number, shape: Shape): number;
  stages(h: number, shape: Shape): number;
  /** One attempt, without its solves. */
  sweepCost(stages: number, shape: Shape): number;
  /** What its solvers usually count in one attempt. */
  counts(stages: number, shape: Shape): Prices;
}

const MOST_STAGES: number = 200;
/** The real stability intervals, over the square of the stage count. */
const ROCK2_INTERVAL: number = 0.8;
const PIROCK_INTERVAL: number = 0.43;
const IRKC_INTERVAL: number = 0.65;
/** Chebyshev methods are nearly stable for imaginary hλ up to about this, if steps are accurate. */
const CHEBYSHEV_ADVECTIVE_LIMIT: number = 2;
/** The explicit table of `ark437l2sa` is stable up to about here. */
const IMEX_ADVECTIVE_LIMIT: number = 3;
const KRYLOV_ITERATION: number = 10;
const NO_SOLVES: Prices = { jacobians: 0, factorizations: 0, nonlinearIterations: 0 };

function chebyshevStages(stiffness: number, interval: number): number {
  return Math.max(3, Math.sqrt((stiffness + 1.5) / interval) + 0.5);
}

function longestStep(radius: number, interval: number): number {
  return (interval * MOST_STAGES ** 2) / radius;
}

function explicitRadius(shape: Shape): number {
  return shape.diffusionRadius + shape.advectionRadius;
}

function cellSolves(solves: number, { reacts }: Shape): Prices {
  return reacts
    ? { jacobians: 0.05, factorizations: 0.3, nonlinearIterations: 1.5 * solves }
    : NO_SOLVES;
}

/** How many times longer than those of order 2 the steps of a method of order 4 or 5 grow. */
function highOrderGain({ accuracy }: Shape): number {
  return (1e-2 / accuracy) ** 0.28;
}

export const ROCK2: Candidate = {
  method: 'rock2',
  implicit: false,
  step: (natural, shape) =>
    Math.min(
      natural,
      CHEBYSHEV_ADVECTIVE_LIMIT / shape.advectionRadius,
      longestStep(explicitRadius(shape) + shape.reactionRadius, ROCK2_INTERVAL),
    ),
  stages: (h, shape) =>
    chebyshevStages(h * (explicitRadius(shape) + shape.reactionRadius), ROCK2_INTERVAL),
  sweepCost: (stages, { terms }) => 4 + 1.5 * terms * stages,
  counts: () => NO_SOLVES,
};

export const PIROCK: Candidate = {
  method: 'pirock',
  implicit: false,
  // Its estimates see each term alone, so its steps are shorter where the terms cancel.
  step: (natural, { advectionRadius, diffusionRadius }) =>
    Math.min(
      0.8 * natural,
      ADVECTIVE_LIMIT / advectionRadius,
      longestStep(diffusionRadius, PIROCK_INTERVAL),
    ),
  stages: (h, { diffusionRadius }) =>
    h * diffusionRadius < 2 ? 1 : chebyshevStages(h * diffusionRadius, PIROCK_INTERVAL),
  sweepCost: (stages, { reacts, advects }) =>
    9 + 1.5 * stages + (advects ? 7 : 0) + (reacts ? 9 : 0),
  counts: (_stages, shape) => cellSolves(3, shape),
};

export const IRKC: Candidate = {
  method: 'irkc',
  implicit: false,
  step: (natural, shape) =>
    Math.min(
      natural,
      CHEBYSHEV_ADVECTIVE_LIMIT / shape.advectionRadius,
      longestStep(explicitRadius(shape), IRKC_INTERVAL),
    ),
  stages: (h, shape) => chebyshevStages(h * explicitRadius(shape), IRKC_INTERVAL),
  sweepCost: (stages, { terms }) => 14 + (1.5 * terms + 0.5) * stages,
  counts: (stages, shape) => cellSolves(stages, shape),
};

export const IMEX: Candidate = {
  method: 'ark437l2sa',
  implicit: true,
  step: (natural, shape) =>
    Math.min(2 * natural * highOrderGain(shape), IMEX_ADVECTIVE_LIMIT / shape.advectionRadius),
  stages: () => 7,
  sweepCost: () => 50,
  counts: () => ({ jacobians: 0.3, factorizations: 0.8, nonlinearIterations: 14 }),
};

/** Without advection an ImEx method has no explicit part, and BDF is quicker and more accurate. */
export const BDF: Candidate = {
  method: 'bdf',
  implicit: true,
  step: (natural, shape) => 0.7 * natural * highOrderGain(shape),
  stages: () => 1,
  sweepCost: () => 8,
  counts: () => ({ jacobians: 0.04, factorizations: 0.2, nonlinearIterations: 1.5 }),
};

/** The entries of the LU factors, for each unknown, after nested dissection (George 1973). */
function fill({ separator, unknowns, cellSize }: Shape): number {
  return 3 * cellSize + (8 * separator ** 2 * Math.log2(separator + 1)) / unknowns;
}

function pricesOf(candidate: Candidate, shape: Shape): Prices {
  const { cellSize, separator, unknowns, terms } = shape;
  const blocks = { jacobians: 2 * cellSize, factorizations: 1 + cellSize ** 2 / 20 };
  if (!candidate.implicit) return { ...blocks, nonlinearIterations: 3.5 + cellSize / 6 };
  return {
    jacobians: blocks.jacobians + 20,
    factorizations: 4 * blocks.factorizations + fill(shape) + (3 * separator ** 3) / unknowns,
    nonlinearIterations: 2 + 1.5 * terms + fill(shape) / 3,
  };
}

/** The cost of one attempt, in which the solvers counted this much. */
export function attemptCost(
  candidate: Candidate,
  shape: Shape,
  stages: number,
  counts: Prices & { linearIterations?: number },
): number {
  const krylov = KRYLOV_ITERATION * (counts.linearIterations ?? 0);
  // A Krylov solver factors no more than a preconditioner.
  const prices = pricesOf(candidate, krylov > 0 ? { ...shape, separator: 0 } : shape);
  return (
    candidate.sweepCost(stages, shape) +
    krylov +
    prices.jacobians * counts.jacobians +
    prices.factorizations * counts.factorizations +
    prices.nonlinearIterations * counts.nonlinearIterations
  );
}

/** The expected cost of a unit of time, where no step can be longer than `longest`. */
export function costRate(
  candidate: Candidate,
  shape: Shape,
  natural: number,
  longest: number,
): number {
  const h = Math.min(candidate.step(natural, shape), longest);
  const stages = candidate.stages(h, shape);
  return attemptCost(candidate, shape, stages, candidate.counts(stages, shape)) / h;
}

/** What a method spends before it is up to speed: on estimates, on patterns and on short steps. */
export function entryCost(candidate: Candidate, shape: Shape): number {
  const { jacobians, factorizations, nonlinearIterations } = pricesOf(candidate, shape);
  if (!candidate.implicit)
    return 100 + (candidate === ROCK2 ? 0 : 3 * (jacobians + factorizations));
  return 400 + 10 * factorizations + 20 * nonlinearIterations;
}
