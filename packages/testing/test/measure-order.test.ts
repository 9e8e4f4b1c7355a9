import fc from 'fast-check';
import { checkOrder, InputError, IntegrationError, solve, type StepperContext } from 'gnomon-ode';
import { createArbitraries, knownProblem, measureOrder, tableFamilies } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { PROBLEM_FORMS } from '../src/known-problems.js';

const arbitraries = createArbitraries(fc);

describe('measureOrder', () => {
  it.each([
    ['forward-euler', 1],
    ['rk4', 4],
    ['kvaerno5', 5],
  ])('finds the order of %s', (method, order) => {
    expect(Math.abs(measureOrder(method).order - order)).toBeLessThan(0.15);
  });

  it.each([undefined, 1e-15])('leaves out the round-off floor, with floor %s', (floor) => {
    const steps = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
    const { order, errors, fitted } = measureOrder('cash-karp5', { steps, floor });
    expect(Math.abs(order - 5)).toBeLessThan(0.3);
    expect(errors.length).toBeLessThan(steps.length);
    expect(fitted).not.toContain(errors.length - 1);
  });

  it.each([
    ['pirk3a', 3],
    ['strang', 2],
    ['semi-imex2l', 2],
    ['mclachlan4', 4],
  ])('poses a problem that %s can take', (method, order) => {
    expect(measureOrder(method, { steps: [16, 32, 64] }).order).toBeCloseTo(order, 0);
  });

  it('measures the interpolant on request', () => {
    const dense = { order: 1, P: [['1/6'], ['1/3'], ['1/3'], ['1/6']] };
    const table = { A: [[], [0.5], [0, 0.5], [0, 0, 1]], b: dense.P.flat(), dense };
    const steps = [16, 32, 64];
    expect(measureOrder(table, { steps }).order).toBeCloseTo(4, 0);
    expect(measureOrder(table, { steps, dense: true }).order).toBeCloseTo(2, 0);
  });

  it('refuses to fit a method that is exact, and passes on a failure', () => {
    const line = { tspan: [0, 1], y0: [0], rhs: () => [1] };
    const exact = (t: number) => [t];
    expect(() => measureOrder('rk4', { problem: { problem: line, exact } })).toThrow(/floor/);
    const problem = { problem: { ...line, rhs: () => [NaN] }, exact };
    expect(() => measureOrder('rk4', { problem })).toThrow(IntegrationError);
    expect(() => measureOrder('rk4', { steps: [8, 4] })).toThrow(InputError);
  });
});

describe('known problems', () => {
  it.each(PROBLEM_FORMS)('have their stated solution in the form %s', (form) => {
    const property = fc.property(arbitraries.problem(form), ({ problem, exact }) => {
      const { final } = solve(problem, { method: 'dop853', rtol: 1e-11, atol: 1e-11 });
      final.forEach((entry, i) => expect(entry).toBeCloseTo(exact(problem.tspan[1])[i], 9));
    });
    fc.assert(property, { seed: 1, numRuns: 5 });
  });

  it('show a wrong node, which an autonomous problem hides', () => {
    const lateMidpoint = (context: StepperContext) => {
      const stepper = context.createStepper('midpoint-euler2');
      const attempt = (t: number, h: number, y: Float64Array, yNew: Float64Array) =>
        stepper.attempt(t + h / 10, h, y, yNew);
      return { order: 2, attempt, accept: () => stepper.restart?.(true) };
    };
    expect(measureOrder(lateMidpoint).order).toBeLessThan(1.1);
  });

  it('refuse an unknown form', () => {
    expect(() => knownProblem('imx' as never)).toThrow(/"imex"/);
  });
});

describe('table families', () => {
  it.each([1, 2, 3, 4])('have exactly order %i', (order) => {
    const property = fc.property(arbitraries.tableOfOrder(order), (table) => {
      expect(checkOrder(table).order).toBe(order);
    });
    fc.assert(property, { seed: 1 });
  });

  it('gain an order at the special parameters, and refuse singular ones', () => {
    const { theta, sdirk2, explicit3 } = tableFamilies;
    const tables = [theta(0.7), theta(0.5), sdirk2(0.4), sdirk2((3 + Math.sqrt(3)) / 6)];
    expect(tables.map((table) => checkOrder(table).order)).toEqual([1, 2, 2, 3]);
    expect(() => explicit3(0.5, 0.5)).toThrow(InputError);
  });
});
