import fc from 'fast-check';
import { checkOrder, getMethod, InputError, listMethods, solve } from 'gnomon-ode';
import { suzukiFractal, tripleJump } from 'gnomon-ode/splitstep';
import { formatMethodFile, parseMethodFile } from 'gnomon-ode/tableaus';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { tableSchedule } from '../src/schedule.js';
import reference from './fixtures/tables.json';

const splittings = listMethods().filter(({ family }) => family === 'splitting');
const tabled = splittings.filter(({ name }) => name !== 'forcing');

/** The table that lists the flows of a schedule, one a row. */
function scheduleTable(schedule, parts) {
  const rows = ({ flows }) => {
    const clocks = new Array(parts).fill(0);
    return [
      [...clocks],
      ...flows.map(({ part, to }) => [...Object.assign(clocks, { [part]: to })]),
    ];
  };
  return { alpha: schedule.map(({ weight }) => weight), beta: schedule.map(rows) };
}

describe('splitting tables', () => {
  it.each(Object.entries(reference.twoParts))('%s has the reference entries', (name, { beta }) => {
    const own = getMethod(name).table.beta.flat(2);
    expect(own).toHaveLength(beta.flat(2).length);
    beta.flat(2).forEach((entry, i) => expect(own[i]).toBeCloseTo(entry, 14));
  });

  it.each(Object.entries(reference.threeParts))('%s has them for three parts', (name, table) => {
    const { problem } = knownProblem('three-parts');
    const options = { fixedStep: 0.25, rtol: 1e-12, atol: 1e-12 };
    const expected = solve(problem, { ...options, method: table }).final;
    const { final } = solve(problem, { ...options, method: name });
    final.forEach((value, i) => expect(value).toBeCloseTo(expected[i], 11));
  });

  it.each(tabled)('$name meets the conditions of order $order and no more', ({ name, order }) => {
    const { table } = getMethod(name);
    expect(checkOrder(table)).toMatchObject({ order, embeddedOrder: null });
    if (name === 'split-parallel') return;
    expect(checkOrder(scheduleTable(tableSchedule(table, 4), 4)).order).toBe(order);
  });

  it('generates higher orders', () => {
    expect(checkOrder(tripleJump(8)).order).toBe(8);
    expect(checkOrder(suzukiFractal(6)).order).toBe(6);
    for (const order of [3, 0, 12, NaN]) expect(() => tripleJump(order)).toThrow(InputError);
  });

  it('gives order 2 to every palindrome, for any number of parts', () => {
    const time = fc.double({ min: -1, max: 2, noNaN: true });
    const property = fc.property(time, time, fc.integer({ min: 2, max: 5 }), (a, b, parts) => {
      // prettier-ignore
      const beta = [[[0, 0], [a, b], [0.5, 1 - b], [1 - a, 1], [1, 1]]];
      const widened = scheduleTable(tableSchedule({ alpha: [1], beta }, parts), parts);
      expect(checkOrder(widened).order).toBeGreaterThanOrEqual(2);
    });
    fc.assert(property, { seed: 5, numRuns: 30 });
  });

  it('names the condition that fails', () => {
    const { violations } = checkOrder(getMethod('lie-trotter').table);
    expect(violations.map(({ tree, residual }) => [tree, residual])).toEqual([
      ['f1 f2', 0.5],
      ['f2 f1', -0.5],
    ]);
  });
});

describe("a user's table", () => {
  // prettier-ignore
  const own = { beta: [[[0, 0], [0, '1/2'], [1, 1]]] };

  it('runs at its order, and survives a method file', () => {
    const read = parseMethodFile(formatMethodFile(own));
    for (const [table, form] of [
      [own, 'parts'],
      [read, 'three-parts'],
    ]) {
      const { order } = measureOrder(table, { problem: knownProblem(form), steps: [16, 32] });
      expect(order).toBeCloseTo(2, 0.7);
    }
  });

  // prettier-ignore
  it.each([
    [{ ...own, order: 3 }, /order/],
    [{ beta: [[[0, 0], [1, 0.9]]] }, /f2/],
    [{ beta: [[[0, 0.1], [1, 1]]] }, /beta\[0\]\[0\]/],
    [{ beta: [[[0, 0], [1, 1, 1]]] }, /beta\[0\]\[1\]/],
    [{ beta: [[0, 0], [1, 1]] }, /beta\[0\]\[0\]/],
    [{ alpha: [1] }, /beta/],
    [{ ...own, alpha: [0.5, 0.5] }, /alpha/],
    [{ ...own, Alpha: [1] }, /Did you mean "alpha"/],
    [reference.threeParts.strang, /for 3 parts, but the problem has 2/],
  ])('is refused when it is wrong (%#)', (method, message) => {
    const run = () => solve(knownProblem('parts').problem, { method, fixedStep: 0.1 });
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
