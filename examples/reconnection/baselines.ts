/** What Wargnier et al. (2025) compare PIROCK with, for any problem with its three terms. */
import type { Options, Problem } from 'gnomon-ode';

/** A problem and the options to solve it with. */
export type Run = [problem: Problem, options: Options];

/** A little inside the stability limits of third-order Runge-Kutta, as the radii drift. */
const REAL_LIMIT: number = 2.4;
const IMAGINARY_LIMIT: number = 1.65;

function initialRadius(problem: Problem, term: 'diffusion' | 'advection'): number {
  const radii = problem.spectralRadius;
  const radius = (typeof radii === 'object' && radii[term]) || 0;
  return typeof radius === 'number'
    ? radius
    : radius(problem.tspan[0], Float64Array.from(problem.y0 ?? []));
}

/** The longest step at the start that is stable for diffusion and advection together. */
export function transportStep(problem: Problem): number {
  const diffusive = initialRadius(problem, 'diffusion') / REAL_LIMIT;
  return 1 / (diffusive + initialRadius(problem, 'advection') / IMAGINARY_LIMIT);
}

/** The same for all three terms, if the reaction is a gyration of at most this frequency. */
export function explicitStep(problem: Problem, frequency: number): number {
  return Math.min(transportStep(problem), IMAGINARY_LIMIT / frequency);
}

/** Every term by Williamson's low-storage method of order 3. */
export function explicitBaseline(problem: Problem, fixedStep: number): Run {
  return [problem, { method: 'rk3-2n', fixedStep }];
}

/** One such step for diffusion and advection, and then adaptive Radau IIA for the reaction. */
export function splittingBaseline(problem: Problem, fixedStep: number, tolerance: number): Run {
  const { y0, tspan, diffusion, advection, reaction, cellSize, jacobian } = problem;
  const parts = [{ diffusion, advection }, { reaction }];
  const reactionJacobian = typeof jacobian === 'object' ? jacobian.reaction : undefined;
  return [
    { y0, tspan, parts, cellSize, jacobian: { 'parts[1].reaction': reactionJacobian } },
    {
      method: 'lie-trotter',
      fixedStep,
      rtol: tolerance,
      atol: tolerance,
      parts: [{ method: 'rk3-2n', fixedStep }, { method: 'radau-iia5' }],
    },
  ];
}
