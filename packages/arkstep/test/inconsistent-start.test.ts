import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';

it('takes backward Euler steps from an inconsistent start, with a warning', () => {
  const problem = { y0: [1, 7], tspan: [0, 1], mass: [1, 0], rhs: (_t, [x, z]) => [-z, z - x] };
  const options = { method: 'backward-euler', fixedStep: 0.1, onWarning: () => undefined };
  const { final, warnings } = solve(problem, options);
  expect(final[0]).toBeCloseTo(1.1 ** -10, 9);
  expect(warnings.map(({ code }) => code)).toEqual(['inconsistent-start']);
});
