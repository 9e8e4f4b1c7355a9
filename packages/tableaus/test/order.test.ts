import fc from 'fast-check';
import { getMethod, InputError, listMethods, type RungeKuttaTable } from 'gnomon-ode';
import { checkOrder, rootedTrees, treeName } from 'gnomon-ode/tableaus';
import { createArbitraries, measureOrder } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';
import { gauss, heun, lobatto3a, radau2, rk4 } from './tables.js';

const arbitraries = createArbitraries(fc);
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const upTo = (n: number) => Array.from({ length: n }, (_, i) => i + 1);
const tableOf = (name: string) => getMethod(name).table as RungeKuttaTable;
const plain = ({ A, b, c, bEmbedded }: RungeKuttaTable) => ({ A, b, c, bEmbedded });

describe('rooted trees', () => {
  it('have the counts of Cayley, 1857', () => {
    const counts = upTo(10).map((n) => rootedTrees(n).length);
    expect(counts).toEqual([1, 1, 2, 4, 9, 20, 48, 115, 286, 719]);
  });

  it('have the counts of Kennedy and Carpenter, 2003, with two and three colours', () => {
    expect(upTo(6).map((n) => rootedTrees(n, 2).length)).toEqual([2, 4, 14, 52, 214, 916]);
    expect(upTo(5).map((n) => rootedTrees(n, 3).length)).toEqual([3, 9, 45, 246, 1485]);
  });

  it.each([1, 2])('count the labelled trees, by symmetry and density, in %i colours', (colours) => {
    for (const n of upTo(7)) {
      const trees = rootedTrees(n, colours);
      const total = (weight: (tree: (typeof trees)[0]) => number) =>
        trees.reduce((sum, tree) => sum + factorial(n) / weight(tree), 0) / colours ** n;
      expect(total((tree) => tree.symmetry)).toBe(n ** (n - 1));
      expect(total((tree) => tree.symmetry * tree.density)).toBe(factorial(n - 1));
      expect(new Set(trees.map((tree) => treeName(tree))).size).toBe(trees.length);
    }
  });

  it('are refused past a million, with the highest order', () => {
    expect(() => rootedTrees(17)).toThrow(/highest order .* is 16/);
    expect(() => rootedTrees(1e9, 2)).toThrow(/highest order .* is 10/);
    expect(() => rootedTrees(1, 1e9)).toThrow(InputError);
    expect(() => rootedTrees(0)).toThrow(InputError);
  });
});

describe('checkOrder', () => {
  it('gives every built-in table its published orders, and no more', () => {
    const methods = listMethods().filter(({ family }) => ['erk', 'dirk', 'ark'].includes(family));
    expect(methods.length).toBeGreaterThanOrEqual(85);
    for (const { name, family, order, embeddedOrder } of methods) {
      const table = tableOf(name) as RungeKuttaTable & Record<string, RungeKuttaTable>;
      const unlabelled =
        family === 'ark'
          ? { explicit: plain(table.explicit), implicit: plain(table.implicit) }
          : plain(table);
      expect(checkOrder(unlabelled), name).toMatchObject({ order, embeddedOrder });
    }
  });

  it('takes fully implicit tables, to high order', () => {
    expect([radau2, lobatto3a].map((table) => checkOrder(table).order)).toEqual([3, 4]);
    expect(upTo(6).map((s) => checkOrder(gauss(s)).order)).toEqual([2, 4, 6, 8, 10, 12]);
  });

  it('names each violated tree with its residual', () => {
    const found = checkOrder(heun).violations.map((v) => [v.part, v.tree, v.residual.toFixed(6)]);
    expect(found.sort()).toEqual([
      ['embedded', 'f(f)', '-0.500000'],
      ['method', 'f(f(f))', '-0.166667'],
      ['method', 'f(f,f)', '0.166667'],
    ]);
    const orders = checkOrder({ ...heun, order: 4 }).violations.map(({ order }) => order);
    expect(Math.max(...orders)).toBe(4);
  });

  it('sees nodes that are not the row sums', () => {
    const { order, violations } = checkOrder({ ...rk4, c: [0, 0.5, 0.4, 1] });
    expect(order).toBe(1);
    expect(violations.map(({ tree }) => tree)).toEqual(['f(t)']);
  });

  it('checks the coupling of a pair whose halves are sound', () => {
    const midpoint = { A: [[], [0, 0.5]], b: [0, 1] };
    expect([heun, midpoint].map((half) => checkOrder(half).order)).toEqual([2, 2]);
    const { order, violations } = checkOrder({ explicit: heun, implicit: midpoint });
    expect(order).toBe(1);
    expect(violations.map(({ tree, residual }) => [tree, residual])).toEqual([
      ['E(I)', -0.25],
      ['I(E)', 0.5],
    ]);
  });

  it('checks dense output, extra stages included', () => {
    expect(checkOrder(getMethod('dormand-prince5')).denseOrder).toBe(4);
    expect(checkOrder(getMethod('dop853')).denseOrder).toBe(7);
    const linear = checkOrder({ ...heun, dense: { order: 1, P: [[0.5], [0.5]] } });
    expect(linear.denseOrder).toBe(1);
    expect(linear.violations.at(-1)).toMatchObject({ part: 'dense', tree: 'f(f)' });
  });

  it('takes a tolerance, for tables printed with few digits', () => {
    const rounded = { ...rk4, b: [0.16667, 0.33333, 0.33333, 0.16667] };
    expect(checkOrder(rounded).order).toBe(2);
    expect(checkOrder(rounded, { tolerance: 1e-4 }).order).toBe(4);
  });
});

describe('for generated tables', () => {
  const table = fc.integer({ min: 1, max: 4 }).chain(arbitraries.tableOfOrder);

  it('spoiling a weight lowers the order', () => {
    const names = ['verner6', 'verner9', 'dop853', 'kvaerno5', 'tsitouras5'];
    const tables = fc.oneof(table, fc.constantFrom(...names).map(tableOf));
    const property = fc.property(
      tables,
      fc.nat(),
      fc.integer({ min: 0, max: 6 }),
      (t, i, digit) => {
        const b = t.b.map((weight, j) => (j === i % t.b.length ? weight + 10 ** -digit : weight));
        expect(checkOrder({ A: t.A, b }).order).toBeLessThan(t.order as number);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it('moving weight between stages, which keeps the sum, leaves order 1', () => {
    const tables = fc.integer({ min: 2, max: 4 }).chain(arbitraries.tableOfOrder);
    const property = fc.property(tables, ({ A, b: [b1, b2, ...rest] }) => {
      expect(checkOrder({ A, b: [b1 - 1e-4, b2 + 1e-4, ...rest] }).order).toBe(1);
    });
    fc.assert(property, { seed: 2 });
  });

  it('the algebraic order is the measured one', () => {
    const tables = fc.oneof(
      table,
      arbitraries.diagonallyImplicitTable(3),
      arbitraries.additiveTable(3),
    );
    const property = fc.property(tables, arbitraries.problem('imex'), (method, problem) => {
      const { order, violations } = checkOrder(method);
      // A tiny leading error shows only at far smaller steps.
      fc.pre(violations.some(({ residual }) => Math.abs(residual) > 0.1 / 3 ** order));
      const measured = measureOrder(method, { problem, steps: [96, 192] }).order;
      expect(Math.abs(measured - order)).toBeLessThan(0.3);
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });
});
