import { solve } from 'gnomon-ode';
import { expect, it } from 'vitest';
import { refusal } from '../../../tests/support/assertions.js';

const start = { y0: [1], tspan: [0, 1] };
const rhs = (t, y) => [-2 * t * y[0] ** 2];
const explicit = () => [0];
const slope = (t, y) => -4 * t * y[0];

it.each([
  [
    'jacobian',
    { rhs },
    'rodas5p',
    (t, y) => [[slope(t, y)]],
    (t, y, J) => J.set(0, 0, slope(t, y)),
  ],
  [
    'timeDerivative',
    { rhs },
    'merb4',
    (_t, y) => [-2 * y[0] ** 2],
    (_t, y, out) => void (out[0] = -2 * y[0] ** 2),
  ],
  [
    'matrix',
    { explicit },
    undefined,
    (t, y) => [[-2 * t * y[0]]],
    (t, y, G) => G.set(0, 0, -2 * t * y[0]),
  ],
  [
    'operator',
    { explicit },
    undefined,
    (t, y, v) => [-2 * t * y[0] * v[0]],
    (t, y, v, out) => void (out[0] = -2 * t * y[0] * v[0]),
  ],
  [
    'mass',
    { rhs: (t, y) => [3 * rhs(t, y)[0]] },
    'kvaerno4',
    () => [[3]],
    (_t, M) => M.set(0, 0, 3),
  ],
])('takes what %s returns as it takes what it writes', (field, terms, method, returns, writes) => {
  const [returned, written] = [returns, writes].map((callback) =>
    solve({ ...start, ...terms, [field]: callback }, { method }),
  );
  expect(returned.y).toEqual(written.y);
  expect(returned.final[0]).toBeCloseTo(0.5, 4);
});

it.each(['method', 'controller', 'linearSolver', 'preconditioner', 'nonlinearSolver'])(
  'names the method that a %s lacks',
  (field) => {
    const { message } = refusal(
      () => solve({ ...start, implicit: rhs }, { [field]: () => ({}) }),
      field,
    );
    expect(message).toMatch(/must return an object with \w+\(\)/);
  },
);

it('refuses a matrix that is returned in another shape', () => {
  refusal(() => solve({ ...start, explicit, matrix: (_t, y) => [-y[0]] }), 'matrix');
  refusal(() => solve({ ...start, rhs, jacobian: () => [[1, 2]] }, { method: 'bdf' }), 'jacobian');
  refusal(() => solve({ ...start, rhs, mass: (t) => [[1 + t]] }), 'mass');
});
