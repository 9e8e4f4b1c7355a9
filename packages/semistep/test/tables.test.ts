import { checkOrder, getMethod, solve } from 'gnomon-ode';
import { formatMethodFile, parseMethodFile, stabilityFunction } from 'gnomon-ode/tableaus';
import { knownProblem, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { expectNear, maxDifference, refusal } from '../../../tests/support/assertions.js';
import { methods, scalar } from './problems.js';
import reference from './reference.json';

describe.each(methods)('$name', ({ name, order, embeddedOrder }) => {
  const { table } = getMethod(name);

  it('attains its orders and no more', () => {
    expect(checkOrder(table, { tolerance: 1e-13 })).toMatchObject({ order, embeddedOrder });
  });

  it('has the tabulated stability function, which is A-stable but for 3a and 3c', () => {
    const R = stabilityFunction(table);
    for (const [key, wanted] of Object.entries(reference.stabilityFunctions[name])) {
      expect(maxDifference(R[key], wanted)).toBeLessThan(1e-13);
    }
    const { re, im } = R.at(0, 9.35);
    const peak = { 'semi-imex3a': 1.83, 'semi-imex3c': 1.92 }[name];
    if (peak) expectNear(Math.hypot(re, im), peak, 0.01);
    else expect(Math.hypot(re, im)).toBeLessThan(1 + 1e-14);
  });

  it('runs the same from a method file', () => {
    const options = { rtol: 1e-4, atol: 1e-4 };
    expect(
      solve(scalar, { ...options, method: parseMethodFile(formatMethodFile(table)) }).final,
    ).toEqual(solve(scalar, { ...options, method: name }).final);
  });
});

describe("users' tables", () => {
  const euler = {
    explicit: { A: [[], [1]], b: [1, 0], c: [0, 1] },
    implicit: { A: [[], [0, 1]], b: [0, 0], c: [0, 1] },
    extraWeight: 1,
  };
  const run = (method) => solve(scalar, { method, fixedStep: 0.1 });

  it('loses the order that freezing G costs an ordinary pair, as predicted', () => {
    const { explicit, implicit } = getMethod('ark436l2sa').table;
    const table = { explicit, implicit, extraWeight: 0 };
    const { order, violations } = checkOrder(table);
    expect(order).toBe(2);
    expect(violations.map(({ tree }) => tree)).toContain('G G(f) y');
    const steps = [64, 128, 256, 512];
    expectNear(measureOrder(table, { problem: knownProblem('matrix'), steps }).order, 2, 0.15);
  });

  it('reads the matrices as A or as a', () => {
    const lower = ({ A, ...rest }) => ({ a: A, ...rest });
    const table = { ...euler, explicit: lower(euler.explicit), implicit: lower(euler.implicit) };
    expect(run(table).final).toEqual(run('semi-imex1').final);
  });

  it('takes the row sums for nodes that are left out', () => {
    const explicit = { A: [[], ['1/2']], b: [0, 1] };
    const table = { explicit, implicit: { A: [[], [0, '1/2']], b: [0, 1] }, extraWeight: 0 };
    expect(checkOrder(table).order).toBe(2);
  });

  it('refuses those that cannot be run', () => {
    refusal(() => run({ ...euler, order: 2 }), 'method.order');
    refusal(() => run({ ...euler, explicit: euler.implicit }), 'method.explicit.A[1][1]');
    refusal(() => run({ ...euler, implicit: euler.explicit }), 'method.implicit.A[1][1]');
    refusal(() => run({ ...euler, estimate: { dF: [0, 0], dH: [0, 0] } }), 'method.estimate');
    refusal(() => solve(scalar, { method: euler }), 'method');
  });
});
