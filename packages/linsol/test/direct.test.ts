import { InputError } from '@gnomon-ode/core';
import { plainSpace } from '@gnomon-ode/nvector';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  autoSolver,
  bandSolver,
  blockSolver,
  createMassMatrix,
  customSolver,
  denseSolver,
  sparseSolver,
  SquareSystem,
} from '../src/index.js';
import { toPattern } from '../src/matrices/structure.js';
import { analyse } from '../src/sparse/analysis.js';
import { declaredStructure } from '../src/matrices/structure.js';
import {
  contextFor,
  entriesOf,
  gridEntries,
  largest,
  linearized,
  linearTerm,
  patternOf,
  random,
  solveBoth,
  times,
  vector,
  writer,
} from './support.js';

const upTo = (max, min = 1) => fc.integer({ min, max });

/** Each gives a size, the entries to keep, and the sparsity that says so. */
const shapes = {
  dense: upTo(75).map((size) => ({ size, keep: () => true })),
  band: fc
    .tuple(upTo(120), upTo(4, 0), upTo(4, 0), fc.constantFrom(1, 1, 13))
    .map(([size, l, u, wide]) => ({
      size,
      keep: (i, j) => i - j <= l * wide && j - i <= u * wide,
      sparsity: { band: [l * wide, u * wide] },
    })),
  narrow: fc.tuple(upTo(90, 64), upTo(4)).map(([size, half]) => ({
    size,
    keep: (i, j) => Math.abs(i - j) <= half,
    sparsity: { band: [half, half] },
  })),
  chemical: fc.tuple(fc.constantFrom(6, 20), upTo(2), fc.integer()).map(([block, count, seed]) => {
    const next = random(seed);
    const kept = Array.from({ length: block ** 2 }, () => Math.abs(next()) < 2 / block);
    const inBlock = (i, j) => Math.floor(i / block) === Math.floor(j / block);
    return {
      size: block * count,
      keep: (i, j) => i === j || (inBlock(i, j) && kept[(i % block) * block + (j % block)]),
      sparsity: { block },
    };
  }),
  block: fc.tuple(fc.constantFrom(1, 2, 3, 7, 11, 24), upTo(4)).map(([block, count]) => ({
    size: block * count,
    keep: (i, j) => Math.floor(i / block) === Math.floor(j / block),
    sparsity: { block },
  })),
  sparse: fc.tuple(upTo(150), upTo(5), fc.integer()).map(([size, perRow, seed]) => {
    const next = random(seed);
    return { size, keep: (i, j) => i === j || Math.abs(next()) < perRow / size };
  }),
};

const viaSparseLu = customSolver(({ size, starts, columns, values }) => {
  const system = new SquareSystem(size, undefined, 'matrix');
  system.fill((A) => {
    for (let i = 0; i < size; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) A.set(i, columns[p], values[p]);
    }
  });
  return system.factor() ? (b) => system.solve(b) : null;
});

const cases = [
  ['dense', denseSolver, 'dense'],
  ['band', bandSolver, 'band'],
  ['band', bandSolver, 'narrow'],
  ['block', blockSolver, 'chemical'],
  ['block', blockSolver, 'block'],
  ['sparse', sparseSolver, 'sparse'],
  ['sparse', sparseSolver, 'band'],
  ['band', bandSolver, 'block'],
  ['auto', autoSolver, 'sparse'],
  ['custom', viaSparseLu, 'sparse'],
];

describe.each(cases)('%s', (_name, factory, shape) => {
  it(`leaves a residual at round-off on ${shape} matrices`, () => {
    // A large γ leaves nothing of the diagonal's dominance, so that rows are exchanged.
    const gammas = fc.constantFrom(0.05, -0.7, 3);
    const masses = fc.constantFrom('none', 'regular', 'singular');
    const property = fc.property(
      shapes[shape],
      gammas,
      masses,
      fc.integer(),
      (given, gamma, kind, seed) => {
        const { size, keep, sparsity } = given;
        const next = random(seed);
        const entries = entriesOf(size, next, keep);
        const mass =
          kind === 'none'
            ? undefined
            : entries
                .filter(([i, j]) => Math.abs(i - j) <= 1 && (kind === 'regular' || i % 3 > 0))
                .map(([i, j]) => [i, j, i === j ? 1 : 0.2]);
        const context = contextFor(size, [linearTerm(entries, { sparsity })], {
          mass:
            mass && createMassMatrix(plainSpace(size), (_t, M) => writer(mass)(M), true, undefined),
        });
        const solver = linearized(factory, context);
        expect(solveBoth(solver, size, entries, mass, gamma, next)).toBeLessThan(1e-11);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it(`reports singular ${shape} matrices`, () => {
    const property = fc.property(
      shapes[shape],
      fc.nat(),
      fc.boolean(),
      ({ size, keep, sparsity }, seed, byRow) => {
        const lost = seed % size;
        const entries = entriesOf(size, random(seed), keep).map(([i, j, value]) =>
          (byRow ? i : j) === lost ? [i, j, i === j ? 2 : 0] : [i, j, value],
        );
        const solver = linearized(factory, contextFor(size, [linearTerm(entries, { sparsity })]));
        expect(solver.factor(0.5, 0)).toBe('singular-matrix');
        expect(solver.factorComplex(0.5, 0, 0)).toBe('singular-matrix');
        expect(solver.factor(0.01, 0)).toBeUndefined();
      },
    );
    fc.assert(property, { seed: 2, numRuns: 15 });
  });
});

describe('pivoting', () => {
  it.each(['dense', 'band', 'block', 'sparse'])(
    '%s solves the rows [0, 1] and [1, 0]',
    (storage) => {
      const system = new SquareSystem(2, { band: [1, 1] }, 'matrix', storage);
      system.fill(
        writer([
          [0, 1, 1],
          [1, 0, 1],
        ]),
      );
      expect(system.factor()).toBe(true);
      const b = Float64Array.of(3, 5);
      system.solve(b);
      expect([...b]).toEqual([5, 3]);
    },
  );

  function expectSolved(size, entries, storage) {
    const system = new SquareSystem(size, undefined, 'matrix', storage);
    system.fill(writer(entries));
    expect(system.factor()).toBe(true);
    const x = vector(size, random(3));
    const b = times(entries, x);
    system.solve(b);
    expect(largest(b.map((value, i) => value - x[i]))).toBeLessThan(1e-8);
  }

  it('sparse LU delays the zero pivots of a saddle-point matrix', () => {
    const entries = gridEntries(20, 0.3);
    for (let k = 0; k < 100; k++) {
      for (const [j, value] of [
        [4 * k, 1],
        [4 * k + 1, -1],
      ])
        entries.push([400 + k, j, value], [j, 400 + k, value]);
    }
    expectSolved(500, entries, 'sparse');
  });

  it('sparse LU solves a grid whose rows are shuffled and badly scaled', () => {
    const entries = gridEntries(20).map(([i, j, value]) => [
      (i * 37 + 11) % 400,
      j,
      value * 10 ** ((i % 21) - 10),
    ]);
    expectSolved(400, entries, 'sparse');
  });

  it('dense LU passes the size of its packed tiles', () => {
    expectSolved(
      301,
      entriesOf(301, random(4), () => true),
      'dense',
    );
  });
});

describe('the fill-reducing order', () => {
  const fill = (size, entries) =>
    analyse(toPattern(declaredStructure(size, patternOf(size, entries))), Infinity).entries;

  it('does as well on a grid as the bound for nested dissection (George 1973)', () => {
    expect(fill(64 ** 2, gridEntries(64))).toBeLessThan(2 * 7.75 * 64 ** 2 * Math.log2(64));
  });

  it('leaves an arrow and a tree sparse', () => {
    const spokes = Array.from({ length: 5000 }, (_, k) => [
      [0, k],
      [k, 0],
    ]).flat();
    const tree = Array.from({ length: 5000 }, (_, k) => [k, k >> 1]);
    expect(fill(5000, spokes)).toBeLessThan(10 * 5000);
    expect(fill(5000, tree)).toBeLessThan(10 * 5000);
  });
});

describe('bad matrices', () => {
  const take =
    (size, entries, sparsity, factory = autoSolver) =>
    () =>
      linearized(
        factory,
        contextFor(size, [
          linearTerm([], {
            sparsity,
            jacobian: (_t, _y, J) => entries.forEach((entry) => J.set(...entry)),
          }),
        ]),
      );

  it.each([{ band: [1, 1] }, { block: 2 }, { pattern: [[0], [1], [2], [3]] }])(
    'names an entry outside %j',
    (sparsity) => {
      for (const factory of [autoSolver, denseSolver]) {
        expect(take(4, [[0, 3, 1]], sparsity, factory)).toThrow(
          /jacobian: entry \(0, 3\) is outside the declared/,
        );
        expect(take(4, [[0, 3, 0]], sparsity, factory)).not.toThrow();
      }
    },
  );

  it.each([4, 100])('names an entry outside a matrix of size %i', (size) => {
    for (const entry of [
      [size, 0],
      [0, size],
      [-1, 0],
      [0.5, 0],
      [NaN, 0],
      [undefined, 0],
    ]) {
      expect(take(size, [[...entry, 1]])).toThrow(
        `entry (${entry[0]}, ${entry[1]}) is outside the ${size} x`,
      );
    }
  });

  it('reports a Jacobian that is not finite', () => {
    expect(take(3, [[1, 2, NaN]])).toThrow('non-finite-jacobian');
    expect(take(300, [[1, 2, Infinity]])).toThrow('non-finite-jacobian');
  });

  it('refuses a sparsity that does not fit the size', () => {
    expect(take(5, [], { block: 2 })).toThrow(/sparsity.block: 2 does not divide/);
    expect(take(2, [], { pattern: [[0]] })).toThrow(/expected 2 rows/);
    expect(take(2, [], { pattern: [[0], [2]] })).toThrow(/pattern\[1\]\[0\]/);
  });

  it('refuses a matrix past the limit before allocating it', () => {
    expect(take(1e5, [], undefined, denseSolver)).toThrow(/74.5 GiB.*sparsity.*gmres/);
    expect(take(12e3, [], undefined, denseSolver)).toThrow(/dense LU of 12000 unknowns/);
    expect(take(1e5, [], { band: [1, 1] }, denseSolver)).toThrow(InputError);
    expect(take(1e5, [], { band: [5e3, 5e3] }, bandSolver)).toThrow(/GiB/);
  });
});
