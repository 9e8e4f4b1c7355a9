import { solve } from 'gnomon-ode';
import { measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { Channel } from '../../../examples/channel-flow/problem.js';
import { nonlinearDiffusion } from '../../../examples/nonlinear-diffusion/problem.js';
import { expectNear, failure, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { methods, rod } from './problems.js';

const n = 6;
const { problem, exact } = rod(n);

/** A moving value at one end and a moving slope at the other. */
const boundaryRows = {
  rows: [n - 1, 0],
  matrix(_t, _y, C) {
    C.set(0, 0, 2);
    C.set(n - 1, n - 1, 1);
    C.set(n - 1, n - 2, -1);
  },
  values(t, _y, g) {
    const y = exact(t);
    g[0] = 2 * y[0];
    g[n - 1] = y[n - 1] - y[n - 2];
  },
};

const total = (y) => y.reduce((sum, value) => sum + value, 0);
const multipliers = {
  count: 1,
  matrix(B) {
    for (let j = 0; j < n; j++) B.set(0, j, 1);
  },
  values: (t, g) => void (g[0] = total(exact(t))),
};

/** The rod, with a wrong source that only the conditions can cancel. */
function pushed(push, conditions) {
  const explicit = (t, y, ydot) => {
    problem.explicit(t, y, ydot);
    for (let i = 0; i < n; i++) ydot[i] += push(i) * (2 + Math.cos(3 * t));
  };
  return { ...problem, explicit, ...conditions };
}
const atEnds = (i) => Number(i === 0 || i === n - 1);
const forms = [
  pushed(atEnds, { boundaryRows }),
  pushed(() => 1, { multipliers }),
  pushed((i) => 1 + atEnds(i), { boundaryRows, multipliers }),
];

describe.each(methods)('$name', ({ name, order }) => {
  it('keeps its order under conditions that move, also between the steps', () => {
    for (const form of forms) {
      const options = { problem: { problem: form, exact }, dense: true, steps: [16, 32, 64] };
      expect(measureOrder(name, options).order).toBeGreaterThan(order - 0.3);
    }
  });

  it('meets them at every adaptive step', () => {
    const { t, y } = solve(forms[2], { method: name, rtol: 1e-3, atol: 1e-3 });
    y.forEach((state, k) => {
      expectNear(state[0], exact(t[k])[0], 1e-14);
      expectNear(total(state), total(exact(t[k])), 1e-13);
    });
  });
});

it.each(['semi-imex2l', 'semi-imex3b', 'semi-imex3c'])(
  'adaptive %s meets its tolerance under a nonlinear condition',
  (method) => {
    // y + y³/8 is given at one end.
    const cubic = {
      rows: [0],
      matrix: (_t, y, C) => C.set(0, 0, 1 + y[0] ** 2 / 8),
      values: (t, _y, g) => void (g[0] = exact(t)[0] + exact(t)[0] ** 3 / 8),
    };
    const options = { method, rtol: 1e-7, atol: 1e-7, saveAt: [0.37, 1] };
    const { t, y } = solve({ ...problem, boundaryRows: cubic }, options);
    y.forEach((state, k) => expect(maxDifference(state, exact(t[k]))).toBeLessThan(5e-7));
  },
);

it('takes values that are returned, if there is the right number of them', () => {
  const run = (values) => solve({ ...forms[1], multipliers: { ...multipliers, values } }).final;
  expect(run((t) => [total(exact(t))])).toEqual(run(multipliers.values));
  refusal(() => run(exact), 'multipliers.values');
});

describe('under every kind of solver', () => {
  const channel = new Channel(40, 4);
  const options = { rtol: 1e-3, atol: 1e-3, saveAt: [0.123, 0.5, 0.777, 1] };

  it.each(['band', 'sparse', 'gmres', 'bicgstab'])('%s', (linearSolver) => {
    const run = (form, name) => solve(form, { ...options, linearSolver: name });
    const flow = run(channel.problem(), linearSolver);
    for (const state of flow.y) expect(channel.divergence(state)).toBeLessThan(1e-13);
    expect(maxDifference(flow.final, run(channel.problem(), 'dense').final)).toBeLessThan(1e-4);
    const ring = run(nonlinearDiffusion(), linearSolver);
    for (const state of ring.y) expectNear(state[0], state[128], 1e-14);
    expect(maxDifference(ring.final, run(nonlinearDiffusion(), 'band').final)).toBeLessThan(1e-4);
  });

  it('with steps far beyond the time scale of the flow', () => {
    const fast = new Channel(100);
    const { final } = solve(
      { ...fast.problem(), tspan: [0, 3e5] },
      { method: 'semi-imex1', fixedStep: 1e4 },
    );
    expectNear(Math.max(...final), 12.508915, 1e-5);
    expect(fast.divergence(final)).toBeLessThan(1e-11);
  });

  it('with a mass matrix', () => {
    const mass = (_t, M) => exact(0).forEach((_, i) => M.set(i, i, 2));
    const twice = { ...forms[2], mass, constantMass: true };
    twice.explicit = (t, y, ydot) => {
      forms[2].explicit(t, y, ydot);
      for (let i = 0; i < n; i++) ydot[i] += Math.cos(t + (2 * i) / n);
    };
    const { final } = solve(twice, { method: 'semi-imex3a', rtol: 1e-6, atol: 1e-6 });
    expect(maxDifference(final, exact(1))).toBeLessThan(1e-5);
  });
});

describe('bad conditions', () => {
  const withRows = (changes) => () =>
    solve({ ...problem, boundaryRows: { ...boundaryRows, ...changes } });
  const withB = (changes) => () =>
    solve({ ...problem, multipliers: { ...multipliers, ...changes } });

  it('are refused by the methods of other families', () => {
    refusal(() => solve(forms[0], { method: 'ark437l2sa' }), 'boundaryRows');
    refusal(() => solve(forms[1], { method: 'tsitouras5' }), 'multipliers');
  });

  it('are refused by name', () => {
    refusal(withRows({ rows: [0, n] }), 'boundaryRows.rows');
    refusal(withRows({ rows: [0, 0] }), 'boundaryRows.rows');
    refusal(withRows({ rows: [0] }), 'boundaryRows.matrix');
    refusal(withRows({ rows: [0, 1, n - 1] }), 'boundaryRows.matrix');
    refusal(withRows({ value: () => 0 }), 'boundaryRows.value');
    refusal(withB({ count: n + 1 }), 'multipliers.count');
    refusal(withB({ matrix: (_t, _y, B) => B.set(0, 0, 1) }), 'multipliers.matrix');
    refusal(withB({ matrix: (B) => B.set(0, 0, NaN) }), 'multipliers.matrix');
  });

  it('fail if they contradict each other, or are not finite', () => {
    const matrix = (B) => [0, 1].forEach((row) => B.set(row, 0, 1));
    failure(withB({ count: 2, matrix, values: (_t, g) => g.set([0, 1]) }), 'singular-matrix');
    failure(withB({ values: (_t, g) => g.fill(NaN) }), 'non-finite');
  });
});
