import { leafTerms, type StepperContext, type Term, type WorkCounts } from '@gnomon-ode/core';
import type { Candidate } from './candidates.js';

/**
 * What linear algebra costs, roughly, in explicit stages of a cheap right side. Decisions rest on
 * counts and never on a clock, so that a run can be repeated.
 */
export interface AlgebraCosts {
  readonly jacobian: number;
  readonly factorization: number;
  readonly solve: number;
  /** What is spent only once. */
  readonly setUp: number;
}

/** Beyond this size the default linear solver looks for the pattern of an undeclared term. */
const LARGEST_DENSE: number = 64;
/** About the evaluations that such a search takes. */
const DETECTION: number = 200;
/** About the groups of columns in the difference Jacobian of a stencil. */
const STENCIL_COLOURS: number = 10;

function factorWidth<V>({ sparsity }: Term<V>, size: number): number {
  if (sparsity === undefined && size <= LARGEST_DENSE) return size;
  if (typeof sparsity === 'object' && 'block' in sparsity) return sparsity.block;
  if (typeof sparsity === 'object' && 'band' in sparsity) {
    return Math.min(size, sparsity.band[0] + sparsity.band[1] + 1);
  }
  // A grid in two dimensions, after a fill-reducing order.
  return Math.min(size, 4 * Math.log2(size + 1) + Math.sqrt(size) / 4);
}

function jacobianCost<V>(term: Term<V>, width: number, size: number): number {
  const { jacobian, sparsity } = term;
  if (jacobian) return 1 + width / 20;
  const coloured = typeof sparsity === 'object' ? 'pattern' in sparsity : width < size;
  return coloured ? Math.min(width, STENCIL_COLOURS) : width;
}

export function algebraCosts<V>({ terms, space }: StepperContext<V>): AlgebraCosts {
  const size = space.globalLength;
  let setUp = 0;
  let width = 1;
  let jacobian = 1;
  for (const term of leafTerms(terms)) {
    if (term.role === 'forcing') continue;
    const own = factorWidth(term, size);
    width = Math.max(width, own);
    jacobian = Math.max(jacobian, jacobianCost(term, own, size));
    if (!term.jacobian && typeof term.sparsity !== 'object' && own < size) setUp = DETECTION;
  }
  width = space.maximum(width);
  return {
    setUp: space.maximum(setUp),
    jacobian: space.maximum(jacobian),
    factorization: 1 + width / 4 + (width * width) / 200,
    solve: 0.5 + width / 30,
  };
}

/** What a stiff method is likely to spend before it has repaid the switch. */
export function entryCost({ setUp, jacobian, factorization, solve }: AlgebraCosts): number {
  return setUp + 3 * jacobian + 20 * factorization + 100 * (1 + solve);
}

/** A running total of the work of a stiff method, of which only differences mean anything. */
export function workDone(work: WorkCounts, costs: AlgebraCosts, candidate: Candidate): number {
  const iterations = work.nonlinearIterations * candidate.perIteration;
  // A Krylov iteration is an evaluation, a preconditioner and an orthogonalisation.
  if (work.linearIterations > 0) return 2 * iterations + 2.5 * work.linearIterations;
  return (
    iterations * (1 + costs.solve) +
    work.jacobians * costs.jacobian +
    work.factorizations * costs.factorization
  );
}
