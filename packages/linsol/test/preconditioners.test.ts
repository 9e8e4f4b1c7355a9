import { describe, expect, it } from 'vitest';
import {
  bandPreconditioner,
  blockPreconditioner,
  customPreconditioner,
  ilu0Preconditioner,
  jacobiPreconditioner,
  krylovSolver,
  luPreconditioner,
} from '../src/index.js';
import {
  contextFor,
  entriesOf,
  largest,
  linearized,
  linearTerm,
  random,
  solveBoth,
  vector,
} from './support.js';

const SIZE = 90;
const cell = (i) => Math.floor(i / 3);
/** Cells of three unknowns, each also coupled to its like ten cells away. */
const entries = entriesOf(SIZE, random(1), (i, j) => cell(i) === cell(j) || Math.abs(i - j) === 30);

describe.each([
  ['its Jacobian', {}],
  ['differences', { jacobian: undefined, linear: 'constant' }],
])('from %s', (_source, traits) => {
  it.each([
    ['jacobi', jacobiPreconditioner, {}, (i, j) => i === j],
    ['block', blockPreconditioner, {}, (i, j) => cell(i) === cell(j)],
    ['block 2', blockPreconditioner, { block: 2 }, (i, j) => i >> 1 === j >> 1],
    ['band', bandPreconditioner, {}, (i, j) => Math.abs(i - j) <= 2],
    ['band [30, 1]', bandPreconditioner, { band: [30, 1] }, (i, j) => j - i <= 1],
    ['lu', luPreconditioner, {}, () => true],
  ])('%s inverts exactly the entries that it keeps', (_name, factory, krylov, keep) => {
    const context = contextFor(SIZE, [linearTerm(entries, traits)], { options: { krylov } });
    const kept = entries.filter(([i, j]) => keep(i, j));
    expect(
      solveBoth(linearized(factory, context), SIZE, kept, undefined, 0.3, random(2)),
    ).toBeLessThan(1e-12);
  });

  it('ilu0 is exact where elimination fills nothing, and only there', () => {
    const residual = (given) => {
      const solver = linearized(ilu0Preconditioner, contextFor(SIZE, [linearTerm(given, traits)]));
      return solveBoth(solver, SIZE, given, undefined, 0.2, random(2));
    };
    expect(residual(entries.filter(([i, j]) => cell(i) !== cell(j) || i === j))).toBeLessThan(
      1e-12,
    );
    expect(residual(entries)).toBeGreaterThan(1e-4);
    expect(residual(entries)).toBeLessThan(0.1);
  });
});

describe('a preconditioner', () => {
  function solveWith(preconditioner, options = {}) {
    const context = contextFor(SIZE, [linearTerm(entries, { linear: 'constant' })], {
      preconditioner,
      options,
    });
    const solver = linearized(krylovSolver('gmres'), context, vector(SIZE, random(3)));
    const b = vector(SIZE, random(4));
    expect(solver.factor(0.2, 0) ?? solver.solve(b, 1e-4)).toBeUndefined();
    return b;
  }

  it("of the user's own is told the point and γ, and may decline", () => {
    const points = [];
    const x = solveWith(
      customPreconditioner(({ t, y, gamma }) => {
        points.push([t, [...y], gamma]);
        return null;
      }),
    );
    expect(points).toEqual([[0, [...vector(SIZE, random(3))], 0.2]]);
    expect(largest(solveWith(luPreconditioner).map((value, i) => value - x[i]))).toBeLessThan(1e-8);
  });

  it('is refused if it returns the wrong thing or does not fit', () => {
    expect(() => solveWith(customPreconditioner(() => undefined))).toThrow(
      /preconditioner.*function/,
    );
    expect(() => solveWith(customPreconditioner(() => () => [1]))).toThrow(/length 90/);
    expect(() => solveWith(blockPreconditioner, { krylov: { block: 7 } })).toThrow(/krylov.block/);
  });
});
