import { checkOrder, getMethod, solve } from 'gnomon-ode';
import { analyseStability } from 'gnomon-ode/tableaus';
import { describe, expect, it } from 'vitest';

const problem = { y0: [1], tspan: [0, 2], rhs: (t, y) => [-2 * t * y[0] ** 2] };
const gamma = 1 + Math.SQRT1_2;
/** Verwer and others, 1999. */
const ros2 = {
  gamma,
  a: [[], [1 / gamma]],
  C: [[], [-2 / gamma]],
  b: [1.5 / gamma, 0.5 / gamma],
  e: [0.5 / gamma, 0.5 / gamma],
};

describe('a Rosenbrock table', () => {
  it.each([
    ['rodas4p', getMethod('rodas4p').table, 4],
    ['rodas5p', getMethod('rodas5p').table, 5],
    ['ros2', ros2, 2],
  ])('has its published orders and is L-stable: %s', (_name, table, order) => {
    expect(checkOrder(table)).toMatchObject({ order, embeddedOrder: order - 1 });
    expect(analyseStability(table).lStable).toBe(true);
  });

  it('loses order when an entry is spoilt, and is then refused', () => {
    const method = getMethod('rodas4p').table;
    method.C[2][1] += 1e-3;
    expect(checkOrder(method).order).toBeLessThan(4);
    expect(() => solve(problem, { method })).toThrow(/Conditions missed/);
  });

  it('runs as the method that it came from', () => {
    const method = getMethod('rodas5p').table;
    const fixed = (choice) => solve(problem, { method: choice, fixedStep: 0.25 }).final[0];
    expect(fixed(method)).toBeCloseTo(fixed('rodas5p'), 10);
    expect(solve(problem, { method, dense: true }).at(1)[0]).toBeCloseTo(0.5, 5);
  });

  it('is refused where it cannot run, or contradicts itself', () => {
    expect(() => solve(problem, { method: ros2 })).toThrow(/stiffly accurate/);
    expect(() => solve(problem, { method: { ...ros2, c: [0, 0.5] } })).toThrow(/c\[1\]/);
  });
});
