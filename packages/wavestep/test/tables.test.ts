import fc from 'fast-check';
import { checkOrder, getMethod, listMethods, solve } from 'gnomon-ode';
import {
  formatMethodFile,
  oscillatorStability,
  parseMethodFile,
  stabilityFunction,
} from 'gnomon-ode/tableaus';
import { pirkTable } from 'gnomon-ode/wavestep';
import { describe, expect, it } from 'vitest';
import { expectNear, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { forcedOscillator, harmonic, methodsOf } from './problems.js';
import reference from './reference.json';

const all = [...methodsOf('pirk'), ...methodsOf('symplectic')];

it('has 23 methods, whose names no other family uses', () => {
  const names = listMethods().map(({ name }) => name);
  expect(all).toHaveLength(23);
  expect(new Set(names).size).toBe(names.length);
});

describe.each(all)('$name', ({ name, order, embeddedOrder }) => {
  const { table } = getMethod(name);

  it('attains its orders and no more', () => {
    expect(checkOrder(table)).toMatchObject({ order, embeddedOrder });
  });

  it('runs the same from a method file', () => {
    const method = parseMethodFile(formatMethodFile(table));
    expect(solve(harmonic, { method, fixedStep: 0.1 }).final).toEqual(
      solve(harmonic, { method: name, fixedStep: 0.1 }).final,
    );
  });

  it('has the oscillator matrix of a real step', () => {
    const h = 1.3;
    const step = (u, v) =>
      solve({ ...harmonic, u0: [u], v0: [v], tspan: [0, h] }, { method: name, fixedStep: h }).final;
    const [[a, c], [b, d]] = [step(1, 0), step(0, 1)];
    const { trace, determinant, amplification } = oscillatorStability(table);
    const at = (p) => p.reduce((sum, entry, k) => sum + entry * h ** (2 * k), 0);
    expectNear(at(trace), a + d, 1e-10);
    expectNear(at(determinant), a * d - b * c, 1e-10);
    expectNear(amplification(h), Math.sqrt(a * d - b * c), 1e-10);
  });
});

it.each(Object.entries(reference.tables))('%s has the tabulated entries and limit', (name, ref) => {
  const { table } = getMethod(name);
  for (const key of ['a', 'aTilde']) {
    ref[key].forEach((row, i) =>
      row.forEach((x, j) => expectNear(table[key][i][j] ?? 0, x, 2e-15)),
    );
  }
  for (const key of ['d', 'dTilde']) {
    expect(maxDifference(table.estimate[key], ref.estimate[key])).toBeLessThan(1e-15);
  }
  const { limit, amplification } = oscillatorStability(getMethod(name));
  expectNear(limit, ref.oscillator.omegaHMax, 1e-4);
  expect(amplification(limit + 0.01)).toBeGreaterThan(1);
});

describe('the PIRK families', () => {
  it.each([1, 2, 3, 4])('have order %d for any free coefficients', (order) => {
    const length = [1, 2, 2, 5][order - 1];
    const entry = fc.double({ min: -1, max: 1, noNaN: true });
    const property = fc.property(
      fc.array(entry, { minLength: length, maxLength: length }),
      (free) => {
        const table = pirkTable(order, free);
        const report = checkOrder(table, { tolerance: 1e-12 });
        expect(report.order).toBeGreaterThanOrEqual(order);
        expect(report.embeddedOrder).toBeGreaterThanOrEqual(table.embeddedOrder);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 25 });
  });

  it('run adaptively', () => {
    const method = pirkTable(3, [0.3, 0.05]);
    const { final } = solve(forcedOscillator, { method, rtol: 1e-6, atol: 1e-6 });
    expect(maxDifference(final, reference.forcedOscillator.final)).toBeLessThan(2e-5);
  });

  it('refuse bad arguments', () => {
    refusal(() => pirkTable(5, [1]), 'order');
    refusal(() => pirkTable(2, [1]), 'coefficients');
    refusal(() => pirkTable(1, [NaN]), 'coefficients');
  });
});

describe("users' tables", () => {
  const run = (method) => solve(harmonic, { method, fixedStep: 0.1 });

  it("shows up the paper's misprint in PIRK4", () => {
    const table = structuredClone(getMethod('pirk4').table);
    const slip = 0.37989814851159776 * (0.2042433556378285 - 0.13761208339219633);
    table.aTilde[3][2] += slip;
    table.aTilde[3][0] -= slip;
    const { order, violations } = checkOrder(table);
    expect(order).toBe(2);
    expect(violations[0].tree).toMatch(/^drift\(force/);
    expectNear(violations[0].residual, 4e-3, 1e-4);
    refusal(() => run(table), 'method.order');
  });

  it.each(['mclachlan4', 'mclachlan5'])('%s has order 3 for a general drift', (name) => {
    expect(checkOrder({ ...getMethod(name).table, linearDrift: false }).order).toBe(3);
  });

  it('takes the row sums for nodes that are left out', () => {
    const { a, aTilde } = getMethod('pirk3a').table;
    expect(checkOrder({ a, aTilde }).order).toBe(3);
  });

  it('reads fractions', () => {
    const ruth = { a: ['2/3', '-2/3', 1], aHat: ['7/24', '3/4', '-1/24'] };
    expect(run(ruth).final).toEqual(run('ruth3').final);
  });

  it('gives the stability function of the part that takes the damping', () => {
    expect(
      maxDifference(stabilityFunction(getMethod('pirk3a')).numerator, [1, 1, 1 / 2, 1 / 6]),
    ).toBeLessThan(1e-15);
  });

  it('refuses those that cannot be run', () => {
    const good = { a: [[], [1]], aTilde: [[], [0, 1]], c: [0, 1] };
    refusal(() => run({ ...good, a: [[], [0, 1]] }), 'method.a[1][1]');
    refusal(() => run({ ...good, aTilde: [[], [1, 1]] }), 'method.aTilde[1]');
    refusal(() => run({ ...good, estimate: { d: [0, 0], dTilde: [0, 0] } }), 'method.estimate');
    refusal(() => solve(harmonic, { method: good }), 'method');
    refusal(() => run({ a: [1], aHat: [0.5, 0.5] }), 'method.aHat');
    refusal(() => run({ a: [0.9], aHat: [1] }), 'method');
    refusal(() => oscillatorStability(getMethod('tsitouras5')), 'table');
  });
});
