import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, failure, maxDifference, refusal } from '../../../tests/support/assertions.js';

const G = 9.81;
const INDICES = { 2: [1, 1, 1, 1, 2], 3: [1, 1, 2, 2, 3] };
/** From Jacobi's elliptic functions. */
const X_AT_5 = 0.9423054;
const onWarning = () => undefined;

/** A pendulum of length 1, released from (1, 0), with time counted in units of `unit` seconds. */
const pendulum = (index, unit = 1) => ({
  y0: [1, 0, 0, 0, 0],
  tspan: [0, 5 / unit],
  names: ['x', 'y', 'u', 'v', 'tension'],
  mass: [1 / unit, 1 / unit, 1 / unit, 1 / unit, 0],
  rhs: (_t, [x, y, u, v, tension]) => [
    u,
    v,
    -tension * x,
    -tension * y - G,
    index === 3 ? x * x + y * y - 1 : x * u + y * v,
  ],
});
const tensionOf = ([, y, u, v]) => u * u + v * v - G * y;

describe.each([2, 3])('a pendulum at index %i', (index) => {
  const daeIndex = INDICES[index];

  it.each([1e-3, 1e-6, 1e-9])('is solved at the tolerance %f', (rtol) => {
    const { final, stats } = solve(pendulum(index), { daeIndex, rtol, atol: rtol, saveAt: 'end' });
    expectNear(final[0], X_AT_5, Math.max(10 * rtol, 1e-7));
    expect(stats.rejectedSteps).toBeLessThan(stats.steps / 2);
  });

  it.each([1e-9, 1e6])('takes about the same steps with a time unit of %f s', (unit) => {
    const [scaled, plain] = [unit, 1].map((u) => solve(pendulum(index, u), { daeIndex }));
    expectNear(scaled.final[0], X_AT_5, 1e-6);
    expectNear(scaled.stats.steps / plain.stats.steps, 1, 0.2);
  });

  it.each([1e-5, 1e-3])('is solved over a span of only %f', (end) => {
    const problem = { ...pendulum(index), y0: [0, -1, 2, 0, 4 + G], tspan: [0, end] };
    const { final } = solve(problem, { daeIndex });
    expectNear(final[0] / end, 2, 1e-4);
    expectNear(final[4], 4 + G, 0.05);
  });

  it('has the right tension in every saved row', () => {
    const { y } = solve(pendulum(index), { daeIndex, stopAt: [1, 1.001, 3] });
    for (const row of y) expectNear(row[4], tensionOf(row), index === 3 ? 0.1 : 2e-3);
  });

  it.each([1e-14, 1e-10, 1e-7, 1e-5])('is not spoilt by a last step of %f', (sliver) => {
    const plain = solve(pendulum(index), { daeIndex, saveAt: 'end' }).final;
    const { final } = solve(pendulum(index), { daeIndex, stopAt: [5 - sliver], saveAt: 'end' });
    expect(maxDifference(final.slice(0, 4), plain.slice(0, 4))).toBeLessThan(3e-4);
    expectNear(final[4], tensionOf(final), 0.1);
  });

  it('takes Radau IIA under auto', () => {
    const { stats } = solve(pendulum(index), { daeIndex, method: 'auto', rtol: 1e-3, atol: 1e-3 });
    expect(stats.switches).toEqual([{ t: 0, method: 'radau-iia5' }]);
  });

  it('is named with its index where that is not declared', () => {
    const warnings = [];
    const run = () => solve(pendulum(index), { onWarning: (warning) => warnings.push(warning) });
    expect(failure(run, /./).message).toMatch(new RegExp(`index ${index}.*daeIndex`));
    expect(warnings.map(({ code }) => code)).toEqual(['dae-index']);
  });

  it('has its tension computed by initialize', () => {
    const y0 = [0.6, -0.8, 1.6, 1.2, 0];
    const { y } = createIntegrator(
      { ...pendulum(index), y0 },
      { daeIndex, initialize: 'algebraic' },
    );
    expect(maxDifference(y.slice(0, 4), y0.slice(0, 4))).toBeLessThan(1e-9);
    expectNear(y[4], tensionOf(y0), 1e-4);
  });

  it('needs no right tension at the start, but a right velocity', () => {
    const from = (y0) => solve({ ...pendulum(index), y0 }, { daeIndex, saveAt: 'end' });
    expectNear(from([1, 0, 0, 0, 7]).final[0], X_AT_5, 1e-6);
    expect(refusal(() => from([1, 0, 1, 0, 0]), 'y0').message).toMatch(/inconsistent.* u is 1/);
  });

  it('bounces off a wall with its energy', () => {
    const wall = { when: (_t, [x]) => x, direction: -1, apply: (_t, y) => void (y[2] = -y[2]) };
    const { final, events } = solve(pendulum(index), { daeIndex, events: [wall] });
    expect(events).toHaveLength(4);
    expectNear(final[0], X_AT_5, 1e-5);
  });

  it('is restored to the same bits', () => {
    const first = createIntegrator(pendulum(index), { daeIndex });
    first.advanceTo(1);
    const second = restoreIntegrator(pendulum(index), first.checkpoint());
    expect(second.advanceTo(2)).toEqual(first.advanceTo(2));
  });
});

it('moves a position onto its constraint only if asked to', () => {
  const problem = { ...pendulum(3), y0: [0.9, -1.2, 0, 0, 0] };
  const daeIndex = INDICES[3];
  refusal(() => solve(problem, { daeIndex }), 'y0');
  const { y } = createIntegrator(problem, { daeIndex, initialize: 'algebraic' });
  expect(maxDifference(y, [0.6, -0.8, 0, 0, 0.8 * G])).toBeLessThan(1e-4);
});

it('converges at the orders 5, 3 and 2 of Hairer, Lubich and Roche (1989)', () => {
  // A mass is led round a circle at the angle t² / 2, by a tangential force.
  const rhs = (t, [x, y, u, v, pull]) => [
    u,
    v,
    -pull * x - Math.sin((t * t) / 2),
    -pull * y + Math.cos((t * t) / 2),
    x * x + y * y - 1,
  ];
  const [x, y] = [Math.cos(2), Math.sin(2)];
  const exact = [x, y, -2 * y, 2 * x, 4];
  const [coarse, fine] = [0.1, 0.05].map((fixedStep) => {
    const problem = { ...pendulum(3), tspan: [0, 2], rhs };
    const { final } = solve(problem, { daeIndex: INDICES[3], method: 'radau-iia5', fixedStep });
    return exact.map((value, i) => Math.abs(final[i] - value));
  });
  [4.7, 4.7, 2.7, 2.7, 1.7].forEach((order, i) => {
    expect(Math.log2(coarse[i] / fine[i])).toBeGreaterThan(order);
  });
});

it('differentiates a constraint that depends on t', () => {
  const rhs = (t, [x, z]) => [z - x ** 3, x - Math.sin(t)];
  const problem = { y0: [0, 0], tspan: [0, 10], mass: [1, 0], rhs };
  const { t, y } = solve(problem, { daeIndex: [1, 2], initialize: 'algebraic' });
  t.forEach((time, k) => expectNear(y[k][1], Math.cos(time) + Math.sin(time) ** 3, 1e-3));
});

it.each(['rodas5p', 'bdf', 'esdirk436l2sa'])(
  '%s names an index of 3, and refuses daeIndex',
  (method) => {
    expect(failure(() => solve(pendulum(3), { method, onWarning }), /./).message).toMatch(
      /index 3/,
    );
    const { message } = refusal(
      () => solve(pendulum(3), { method, daeIndex: INDICES[3] }),
      'daeIndex',
    );
    expect(message).toMatch(/radau-iia5/);
  },
);

it('refuses a daeIndex that cannot be right', () => {
  refusal(() => solve(pendulum(3), { daeIndex: [1, 2] }), 'daeIndex');
  refusal(() => solve(pendulum(3), { daeIndex: [1, 1, 2, 2, 4] }), 'daeIndex[4]');
  refusal(() => solve({ ...pendulum(3), mass: undefined }, { daeIndex: INDICES[3] }), 'daeIndex');
  expect(() => solve(pendulum(3), { daeIndex: INDICES[2], onWarning })).toThrow(/index 3.*only 2/);
});
