import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';

// y0' = −y1 and 0 = y0² − y1, whose solution is y0 = 1 / (1 + t).
const shared = { y0: [1, 1], tspan: [0, 1], mass: [1, 0] };
const whole = { ...shared, rhs: (_t, y) => [-y[1], y[0] ** 2 - y[1]] };
const split = {
  ...shared,
  explicit: (_t, y) => [-y[1], 0],
  implicit: (_t, y) => [0, y[0] ** 2 - y[1]],
};

it.each([
  ['fixed steps', whole, { fixedStep: 0.01 }],
  ['split terms', split, {}],
  ['a declared index and fixed steps', whole, { daeIndex: [1, 1], fixedStep: 0.01 }],
  ['a declared index and split terms', split, { daeIndex: [1, 1] }],
])('the default method solves a DAE with %s', (_name, problem, options) => {
  const { final } = solve(problem, options);
  expect(final[0]).toBeCloseTo(0.5, 5);
  expect(final[1]).toBeCloseTo(0.25, 5);
});
