import { solve } from 'gnomon-ode';
import { energy, kepler } from '../../../../examples/kepler/problem.js';

/** The largest energy error in the first and in the last hundredth of a run, and in all of it. */
export function keplerEnergyErrors(
  method: string,
  orbits: number,
  fixedStep: number,
): { first: number; last: number; all: number } {
  const problem = kepler(0.6, orbits);
  const end = problem.tspan[1];
  const errors = { first: 0, last: 0, all: 0 };
  const onStep = (t: number, y: Float64Array): void => {
    const error = Math.abs(energy(y) + 0.5);
    errors.all = Math.max(errors.all, error);
    if (t <= 0.01 * end) errors.first = errors.all;
    if (t >= 0.99 * end) errors.last = Math.max(errors.last, error);
  };
  solve(problem, { method, fixedStep, onStep, saveAt: 'end' });
  return errors;
}
