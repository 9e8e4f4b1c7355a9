import { solve, type Problem } from 'gnomon-ode';

/** The final state by a single-rate method, to about 1e-11. */
export function referenceState(problem: Problem): Float64Array {
  return solve(problem, { method: 'radau-iia5', rtol: 1e-12, atol: 1e-13, saveAt: 'end' }).final;
}

export function largestGap(state: Float64Array, reference: ArrayLike<number>): number {
  return state.reduce((gap, value, i) => Math.max(gap, Math.abs(value - reference[i])), 0);
}
