import { solve } from 'gnomon-ode';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { robertsonDae } from '../../../examples/robertson/problem.js';
import { customSolver } from '../src/index.js';
import { colourColumns, invertLists } from '../src/jacobian/colouring.js';
import { declaredStructure } from '../src/matrices/structure.js';
import {
  contextFor,
  entriesOf,
  gridEntries,
  linearized,
  patternOf,
  random,
  times,
  vector,
} from './support.js';

/** The solver, a function that gives its present J by entry, and the calls of the term so far. */
function observed(size, term, y) {
  const seen = { calls: 0 };
  const evaluate = (t, x, out) => {
    seen.calls++;
    term.evaluate(t, x, out);
  };
  let entries;
  const spy = customSolver(({ starts, columns, values }) => {
    entries = new Map();
    for (let i = 0; i < size; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        entries.set(`${i} ${columns[p]}`, (Number(i === columns[p]) - values[p]) / 2 ** 40);
      }
    }
    return (b) => b;
  });
  const context = contextFor(size, [{ name: 'rhs', role: 'rhs', ...term, evaluate }]);
  seen.solver = linearized(spy, context, y);
  seen.jacobian = () => {
    seen.solver.factor(2 ** 40, 0);
    return entries;
  };
  seen.calls--;
  return seen;
}

/** Each row sums a y² over its entries. */
const squares = (entries) => (_t, y, out) =>
  times(
    entries,
    y.map((x) => x * x),
    out,
  );

function worstEntry(jacobian, entries, derivative) {
  return Math.max(
    ...entries.map(([i, j, a]) => Math.abs(jacobian.get(`${i} ${j}`) - derivative(a, j))),
  );
}

const sparseEntries = fc
  .tuple(fc.integer({ min: 41, max: 150 }), fc.integer())
  .map(([size, seed]) => {
    const next = random(seed);
    return {
      size,
      next,
      entries: entriesOf(size, next, (i, j) => i === j || Math.abs(next()) < 3 / size),
    };
  });

describe('colouring', () => {
  const colour = (size, entries) => {
    const pattern = declaredStructure(size, patternOf(size, entries));
    return colourColumns(pattern, invertLists(pattern, size));
  };

  it('puts each column in one group, with none that shares a row', () => {
    const property = fc.property(sparseEntries, ({ size, entries }) => {
      const { starts, columns } = colour(size, entries);
      expect([...columns].sort((a, b) => a - b)).toEqual([...Array(size).keys()]);
      const groupOf = (column) => starts.findIndex((start) => start > columns.indexOf(column));
      expect(new Set(entries.map(([i, j]) => `${i} ${groupOf(j)}`)).size).toBe(entries.length);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('takes as few evaluations as a band, blocks or a stencil allow, whatever the size', () => {
    const calls = (sparsity) =>
      observed(900, { evaluate: squares([]), sparsity }, new Float64Array(900).fill(1)).calls;
    expect(calls({ band: [2, 1] })).toBe(4);
    expect(calls({ block: 3 })).toBe(3);
    // Five is the least possible, and the greedy order needs up to seven.
    expect(calls(patternOf(900, gridEntries(30)))).toBeLessThanOrEqual(7);
  });
});

describe("sparsity: 'detect'", () => {
  it('finds exactly the entries of generated terms, and their values', () => {
    const property = fc.property(sparseEntries, ({ size, entries, next }) => {
      const y = vector(size, () => 2 + next());
      const jacobian = observed(
        size,
        { evaluate: squares(entries), sparsity: 'detect' },
        y,
      ).jacobian();
      expect(jacobian.size).toBe(entries.length);
      expect(worstEntry(jacobian, entries, (a, j) => 2 * a * y[j])).toBeLessThan(1e-5);
    });
    fc.assert(property, { seed: 2, numRuns: 15 });
  });

  it('sees products of unknowns that start at zero', () => {
    const evaluate = (_t, y, out) => y.forEach((x, i) => (out[i] = x * y[(i + 7) % 60]));
    expect(observed(60, { evaluate }, new Float64Array(60)).jacobian().size).toBe(120);
  });

  it('takes evaluations that grow as the logarithm of the size', () => {
    const calls = (side) => {
      const entries = gridEntries(side);
      const y = new Float64Array(side ** 2).fill(1);
      return observed(y.length, { evaluate: (_t, x, out) => times(entries, x, out) }, y).calls;
    };
    expect(calls(64)).toBeLessThan(Math.min(200, 2.5 * calls(16)));
  });

  it('learns of a coupling that begins later', () => {
    const evaluate = (t, y, out) =>
      y.forEach((x, i) => (out[i] = -x + (t > 1 ? 5 * y[(i + 30) % 60] : 0)));
    const y = new Float64Array(60).fill(1);
    const { solver, jacobian } = observed(60, { evaluate }, y);
    expect(jacobian().size).toBe(60);
    solver.linearize(2, y, new Float64Array(60).fill(4), 1);
    expect(jacobian().get('0 30')).toBeCloseTo(5, 5);
  });

  it('falls back on a dense matrix for a term that couples everything', () => {
    const entries = entriesOf(70, random(1), () => true);
    const jacobian = observed(
      70,
      { evaluate: squares(entries) },
      new Float64Array(70).fill(1),
    ).jacobian();
    expect(worstEntry(jacobian, entries, (a) => 2 * a)).toBeLessThan(1e-5);
  });
});

describe('difference quotients', () => {
  it('are exact to round-off for a term declared linear, which takes a long step', () => {
    const entries = gridEntries(5, 0.3);
    const y = vector(25, random(1));
    const error = (linear) => {
      const term = { evaluate: (_t, x, out) => times(entries, x, out), linear };
      return worstEntry(observed(25, term, y).jacobian(), entries, (a) => a);
    };
    expect(error('constant')).toBeLessThan(1e-14);
    expect(error(undefined)).toBeGreaterThan(1e-10);
  });

  it('turn back at the edge of the domain', () => {
    const evaluate = (_t, y, out) => (out[0] = y[0] > 1 ? NaN : y[0] ** 2);
    expect(observed(1, { evaluate }, Float64Array.of(1)).jacobian().get('0 0')).toBeCloseTo(2, 6);
  });

  describe.each(['rodas4p', 'rodas5p', 'radau-iia5', 'bdf'])('under %s', (method) => {
    it.each([
      [1e-6, 1e-11],
      [1e-8, 1e-13],
      [1e-5, [1e-12, 1e-18, 1e-10]],
    ])("solve Robertson's DAE as its Jacobian does, at rtol %d and atol %j", (rtol, atol) => {
      const { jacobian, ...bare } = robertsonDae();
      const options = { method, rtol, atol, saveAt: 'end' };
      const { final, stats } = solve(bare, options);
      // The Test Set for IVP Solvers (Mazzia and Magherini 2008).
      expect(final[0] / 2.083340149701255e-8).toBeCloseTo(1, 2);
      expect(stats.steps).toBeLessThan(1.3 * solve({ ...bare, jacobian }, options).stats.steps);
    });
  });
});
