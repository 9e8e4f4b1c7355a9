import { listMethods } from 'gnomon-ode';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';

const methods = listMethods().filter(({ family }) => ['erk', 'dirk', 'ark'].includes(family));

/** High orders need a long span to be asymptotic before round-off sets in. */
function problemFor({ family, order }) {
  return knownProblem(family === 'ark' ? 'imex' : 'rhs', { tspan: [0, order >= 5 ? 4 : 1] });
}

it('has every published table', () => {
  const count = (name) => methods.filter(({ family }) => family === name).length;
  expect([count('erk'), count('dirk'), count('ark')]).toEqual([42, 32, 11]);
});

describe.each(methods)('$name', (method) => {
  const problem = problemFor(method);

  it(`converges with order ${method.order}`, () => {
    const { order } = measureOrder(method.name, { problem });
    expect(order).toBeGreaterThan(method.order - 0.35);
    // Above order 5 the next error term still dominates where round-off sets in.
    if (method.order <= 5) expect(order).toBeLessThan(method.order + 1.2);
  });

  it('keeps that order between its steps', () => {
    const { order } = measureOrder(method.name, { problem, dense: true });
    expect(order).toBeGreaterThan(method.order - 0.5);
  });
});
