import { getMethod, InputError, solve, type AdditiveTable } from 'gnomon-ode';
import { createTableReader } from 'gnomon-ode/tableaus';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { gauss2, heun, rk4 } from './tables.js';

const { problem, exact } = knownProblem('imex');
const run = (method: object) => solve(problem, { method, fixedStep: 0.1 }).final;
const trapezoid = { A: [[], [0.5, 0.5]], b: [0.5, 0.5], bEmbedded: [0, 1] };

describe('a table as method', () => {
  it.each([
    ['explicit', rk4, 4],
    ['diagonally implicit', { A: [[], ['1/3', '1/3']], b: ['1/4', '3/4'] }, 3],
    ['additive', { explicit: heun, implicit: trapezoid }, 2],
  ])('runs at its order when %s', (_, table, order) => {
    const settings = { problem: knownProblem('imex'), steps: [16, 32, 64] };
    expect(measureOrder(table, settings).order).toBeCloseTo(order, 0);
  });

  it('adapts with its embedding, and needs fixed steps without one', () => {
    expect(solve(problem, { method: heun }).final[0]).toBeCloseTo(exact(1)[0], 5);
    expect(() => solve(problem, { method: rk4 })).toThrow(/fixedStep/);
  });

  it('gives the bits of the built-in method with the same table', () => {
    const method = getMethod('ark436l2sa').table as AdditiveTable;
    expect(solve(problem, { method }).final).toEqual(
      solve(problem, { method: 'ark436l2sa' }).final,
    );
  });

  it.each([
    [{}, /no table of a known kind/],
    [{ b: [1] }, /method\.A: is required/],
    [{ A: [], b: [] }, /at least one stage/],
    [{ A: [[1]], b: [0.5, 0.5] }, /2 weights, but A has 1 rows/],
    [{ ...heun, A: [[], [1, 0, 0]] }, /A\[1\]: has 3 entries/],
    [{ ...heun, A: [[], [NaN]] }, /A\[1\]\[0\]: expected a finite number/],
    [{ ...heun, A: [[], ['1/0']] }, /A\[1\]\[0\].* divides by zero/],
    [{ ...heun, b: ['0,5', 0.5] }, /b\[0\].* has a comma/],
    [{ ...heun, b: ['', 1] }, /b\[0\].* is not a number/],
    [{ ...heun, b: ['2²', 1] }, /b\[0\].* is not a number/],
    [{ ...heun, b: ['1½', 1] }, /b\[0\].* is not a number/],
    [{ ...heun, c: [0, 0.9] }, /A\[1\]: row 1 sums to 1, but c\[1\] is 0.9/],
    [{ ...heun, c: [0] }, /method\.c: has length 1/],
    [{ ...heun, b: [0.5, 0.6] }, /method\.b: .* sum to 1/],
    [{ ...heun, bEmbedded: [0.5, -0.5] }, /method\.bEmbedded: .* sum to 1/],
    [{ ...heun, bEmbedded: heun.b }, /equals b/],
    [{ ...heun, order: 3 }, /order: is 3, but the coefficients attain order 2.*f\(f,f\)/],
    [{ ...rk4, embeddedOrder: 3 }, /no embedding/],
    [{ ...rk4, b_hat: [0, 1, 0, 0] }, /Did you mean "bEmbedded"/],
    [{ ...rk4, bEmbeded: [0, 1, 0, 0] }, /Did you mean "bEmbedded"/],
    [{ ...heun, dense: { order: 1, P: [[1], [0]] } }, /P\[0\]: row 0 sums to 1, but b\[0\]/],
    [{ ...heun, dense: { order: 2, P: [[0.5], [0.5]] } }, /dense\.order: is 2/],
    [{ ...heun, version: 2 }, /up to version 1/],
    [gauss2, /A\[0\]: .*fully implicit/],
    [{ explicit: heun }, /method\.implicit: expected an object/],
    [{ explicit: rk4, implicit: trapezoid }, /2 stages, but the explicit table has 4/],
    [{ explicit: trapezoid, implicit: heun }, /explicit\.A\[1\]: .*not explicit/],
    [{ explicit: heun, implicit: { ...trapezoid, bEmbedded: null } }, /implicit\.bEmbedded/],
  ])('is refused with the place and the reason %#', (table, message) => {
    expect(() => run(table)).toThrow(InputError);
    expect(() => run(table)).toThrow(message);
  });

  it('is checked once, and again after any change', () => {
    let checks = 0;
    const read = createTableReader('runge-kutta', () => (checks++, getMethod('rk4')));
    const table: typeof heun & { name?: string } = structuredClone(heun);
    expect(read(table)).toBe(read(table));
    expect(checks).toBe(1);
    table.name = 'renamed';
    read(table);
    expect(checks).toBe(2);
    table.A[1][0] = 2;
    expect(() => read(table)).toThrow(/row 1 sums to 2/);
  });

  it('follows a table that is changed in place', () => {
    const table = { A: [[], [1]], b: Float64Array.of(0.5, 0.5) };
    expect(run(table)).toEqual(run(heun));
    table.b.set([1, 0]);
    expect(run(table)).toEqual(run({ A: heun.A, b: [1, 0] }));
    expect(run(table)).not.toEqual(run(heun));
  });
});
