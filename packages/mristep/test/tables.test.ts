import fc from 'fast-check';
import { checkOrder, formatMethodFile, getMethod, parseMethodFile, solve } from 'gnomon-ode';
import { jointStability } from 'gnomon-ode/tableaus';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, test } from 'vitest';
import { kpr } from '../../../examples/kpr/problem.js';
import { maxDifference, refusal } from '../../../tests/support/assertions.js';
import { methods } from './support.js';

const tabled = methods.filter(({ name }) => getMethod(name).table);
const problem = knownProblem('imex-multirate');
const measured = (table) => measureOrder(table, { problem, steps: [16, 32, 64] }).order;

describe.each(tabled)('the table of $name', ({ name, order, embeddedOrder }) => {
  const { table } = getMethod(name);

  test('meets the conditions of its order, and no more', () => {
    expect(checkOrder(table)).toMatchObject({ order: Math.min(order, 4), embeddedOrder });
  });

  test('runs from a method file as it does by name', () => {
    const run = (method) => solve({ ...kpr(), tspan: [0, 0.3] }, { method, fixedStep: 0.1 }).final;
    expect(run(parseMethodFile(formatMethodFile(table)))).toEqual(run(name));
  });
});

test('a stored method file of version 1 opens', () => {
  const file = `{ "version": 1, "kind": "multirate", "c": [0, "1/2", 1],
    "omega": [[[], ["1/2"], ["-1/2", 1]]], "omegaEmbedded": [["1/2"]] }`;
  const method = parseMethodFile(file);
  expect(checkOrder(method)).toMatchObject({ order: 2, embeddedOrder: 1 });
  expect(solve(kpr(), { method }).final).toEqual(solve(kpr(), { method: 'mri-gark-erk22a' }).final);
});

test('a change that only the coupling conditions see is named, and shows in a run', () => {
  // The base method of erk33a, with forcing that is constant in each stage.
  const table = {
    c: [0, 1 / 3, 2 / 3, 1],
    omega: [[[], [1 / 3], [-1 / 3, 2 / 3], [1 / 4, -2 / 3, 3 / 4]]],
  };
  const report = checkOrder(table);
  expect(report.order).toBe(2);
  expect(report.violations.map(({ tree }) => tree)).toEqual(['fast(omega(f))']);
  expect(measured(table)).toBeLessThan(2.5);
});

test('any changed coefficient lowers the order of a fourth-order table', () => {
  const names = ['mri-gark-erk45a', 'imex-mri-gark4', 'imex-mri-sr43'];
  const change = fc.tuple(
    fc.constantFrom(...names),
    fc.nat(),
    fc.nat(),
    fc.double({ min: 1e-5, max: 1, noNaN: true }),
  );
  fc.assert(
    fc.property(change, ([name, i, j, amount]) => {
      const table = structuredClone(getMethod(name).table);
      const stage = 1 + (i % (table.c.length - 1));
      const row = Array.from(table.c, (_, k) => table.omega[0][stage][k] ?? 0);
      row[j % stage] += amount;
      table.omega[0][stage] = row;
      return checkOrder(table).order < 4;
    }),
    { seed: 5, numRuns: 40 },
  );
});

const GAMMA = 1 - Math.SQRT1_2;

test.each([
  ['rk4', { outer: getMethod('rk4').table }, 2],
  ['an embedded pair', { outer: getMethod('bogacki-shampine3').table }, 2],
  ['the 3/8 rule', { outer: getMethod('mis-38').table.outer }, 3],
  ['an SDIRK table', { outer: { A: [[GAMMA], [1 - GAMMA, GAMMA]], b: [1 - GAMMA, GAMMA] } }, 2],
  ['the trapezoidal rule', { outer: { A: [[], [0.5, 0.5]], b: [0.5, 0.5] } }, 2],
  // The extra condition of Sexton and Reynolds gives 1/16 for rk4, and the wanted 1/12 for 3/8.
  ['rk4, relaxed', { family: 'rmis', outer: getMethod('rk4').table }, 3],
  ['the 3/8 rule, relaxed', { family: 'rmis', outer: getMethod('mis-38').table.outer }, 4],
])('MIS on %s has the order that its conditions give', (_name, table, least) => {
  const { order } = checkOrder(table);
  expect(order).toBeGreaterThanOrEqual(least);
  expect(Math.abs(measured(table) - order)).toBeLessThan(0.35);
});

test('MIS on an embedded pair is adaptive', () => {
  const method = { outer: getMethod('bogacki-shampine3').table };
  expect(maxDifference(solve(kpr(), { method }).final, [2, Math.SQRT2])).toBeLessThan(1e-4);
});

test.each([
  ['solve-coupled', { c: [0, 1], gamma: [[[], [0.5, 0.5]]] }, 'method', /solve-decoupled/],
  ['unsorted', { c: [0, 0.7, 0.3, 1], omega: [[[], [0.7], [-0.4], [0.7]]] }, 'method.c[2]', /rise/],
  [
    'unsorted outer',
    { outer: { A: [[], [1], [0.25, 0.25]], b: [1 / 6, 1 / 6, 2 / 3] } },
    'method.outer.c[2]',
    /rise/,
  ],
  ['inconsistent', { c: [0, 0.5, 1], omega: [[[], [0.4], [-0.4, 1]]] }, 'method', /stage 1/],
  ['implicit omega', { c: [0, 1], omega: [[[], [0.5, 0.5]]] }, 'method.omega[0][1][1]', /zero/],
  ['short', { c: [0, 0.5], omega: [[[], [0.5]]] }, 'method.c', /end at 1/],
  ['flat', { c: [0, 1], omega: [[0], [1]] }, 'method.omega', /length|array/],
  [
    'misspelt',
    { c: [0, 1], omega: [[[], [1]]], omegaEmbeded: [[1]] },
    'method.omegaEmbeded',
    /omegaEmbedded/,
  ],
  ['overclaimed', { c: [0, 1], omega: [[[], [1]]], order: 2 }, 'method.order', /order 1/],
  [
    'misgrouped',
    { ...getMethod('merk32').table, groups: [[2, 4], [1], [3]] },
    'method.groups[0]',
    /earlier group/,
  ],
])('a table that is %s is refused', (_name, method, field, reason) => {
  expect(refusal(() => solve(kpr(), { method, fixedStep: 0.1 }), field).message).toMatch(reason);
});

const real = (re) => ({ re, im: 0 });

// From an independent implementation: R at one point, and the largest |R| at zE = −2 for 45° and 80°.
test.each([
  ['imex-mri-gark3a', -0.11285528191850372, 0.08338138148478402, 2.709],
  ['imex-mri-gark3b', 0.01837234186312746, 0.003992627294461225, 1.333],
  ['imex-mri-gark4', 0.03874705715932264, 0.04727520638415347, 10.51],
  ['imex-mri-sr21', 0.17349903694418042, -0.11692440137939256, 0.9997],
  ['imex-mri-sr32', 0.10063687555878396, -0.042505343239887666, 0.9994],
  ['imex-mri-sr43', 0.9664748616604911, -0.08492757768494309, 13010],
])('the joint stability of %s', (name, re, im, worst) => {
  const stability = jointStability(getMethod(name), { fastAngle: 45, implicitAngle: 80 });
  const R = stability.amplification({ re: -6, im: 2 }, { re: -0.5, im: 0.3 }, { re: -4, im: 1 });
  expect(maxDifference([R.re, R.im], [re, im])).toBeLessThan(1e-12);
  expect(stability.worst(real(-2)) / worst).toBeCloseTo(1, 3);
  expect(stability.contains(real(-2))).toBe(worst < 1);
});

test.each(['mis-kw3', 'merk54', 'mri-gark-esdirk34a'])(
  'the amplification of %s is that of a step',
  (method) => {
    const term = (rate) => (_t, y) => [rate * y[0]];
    const linear = {
      y0: [1],
      tspan: [0, 1],
      fast: term(-3),
      explicit: term(-0.4),
      implicit: term(-0.7),
    };
    const { final } = solve(linear, { method, fixedStep: 1, rtol: 1e-13, atol: 1e-14 });
    const R = jointStability(getMethod(method)).amplification(real(-3), real(-0.4), real(-0.7));
    expect(R.re).toBeCloseTo(final[0], 11);
  },
);
