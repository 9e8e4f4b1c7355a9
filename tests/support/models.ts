import { createIntegrator, solve } from 'gnomon-ode';
import { families } from './families.js';

/** The default method, and one of each family. Each solves a problem that is given with `rhs`. */
export const solvers = [
  { name: 'the default', pose: (problem) => problem, solve, create: createIntegrator },
  ...families.filter(({ name }) => name !== 'auto'),
];

/** A problem whose right-hand side returns its components. */
export function model(y0, tspan, rates, more = {}) {
  return { y0, tspan, rhs: (t, y, ydot, p) => ydot.set(rates(t, y, p)), ...more };
}

/** Options that collect warnings without printing them. */
export const quiet = { onWarning: () => undefined };

export const codes = ({ warnings }) => warnings.map(({ code }) => code);
