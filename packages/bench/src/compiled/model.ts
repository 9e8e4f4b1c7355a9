import type { Problem } from 'gnomon-ode';

/** A problem as a user would write it, with no derivatives, and the names that its terms close over. */
export interface Model {
  readonly problem: Problem;
  readonly scope?: object;
}

/** The start, the span and the names of a problem, with other terms. */
export function restated(
  { y0, tspan, names }: Problem,
  terms: Partial<Problem>,
  scope?: object,
): Model {
  return { problem: { y0, tspan, ...(names && { names }), ...terms }, ...(scope && { scope }) };
}
