import { plainSpace } from '@gnomon-ode/nvector';
import fc from 'fast-check';
import { createIntegrator, restoreIntegrator } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import {
  bandPreconditioner,
  blockPreconditioner,
  createMassMatrix,
  customPreconditioner,
  denseSolver,
  ilu0Preconditioner,
  jacobiPreconditioner,
  krylovSolver,
  luPreconditioner,
} from '../src/index.js';
import { createKrylov } from '../src/internal.js';
import { distance, reactionDiffusion } from './problems.js';
import {
  contextFor,
  entriesOf,
  gridEntries,
  largest,
  linearized,
  linearTerm,
  random,
  solveBoth,
  times,
  vector,
  writer,
} from './support.js';

const general = ['gmres', 'fgmres', 'bicgstab', 'tfqmr'];
const preconditioners = {
  none: undefined,
  jacobi: jacobiPreconditioner,
  block: blockPreconditioner,
  band: bandPreconditioner,
  ilu0: ilu0Preconditioner,
  lu: luPreconditioner,
  custom: customPreconditioner(
    ({ gamma }) =>
      (b) =>
        b.map((value) => value / (1 + 4 * gamma)),
  ),
};
const withProducts = (entries) =>
  linearTerm(entries, { jacobianTimes: (_t, _y, v, out) => times(entries, v, out) });

function iterations(name, preconditioner, entries, size, krylov = {}) {
  const context = contextFor(size, [withProducts(entries)], {
    preconditioner,
    options: { krylov },
  });
  const solver = linearized(krylovSolver(name), context);
  solver.factor(50, 0);
  const x = vector(size, random(1));
  const b = times(entries, x).map((value, i) => x[i] - 50 * value);
  expect(solver.solve(b, 1e-3)).toBeUndefined();
  expect(largest(b.map((value, i) => value - x[i]))).toBeLessThan(1e-6);
  return context.work.linearIterations;
}

describe.each(general)('%s', (name) => {
  it('meets its tolerance on generated real and complex systems', () => {
    const settings = fc.record({
      size: fc.integer({ min: 1, max: 70 }),
      preconditioner: fc.constantFrom(...Object.values(preconditioners)),
      side: fc.constantFrom('right', name === 'fgmres' ? 'right' : 'left'),
      restart: fc.constantFrom(4, 30),
      scaling: fc.boolean(),
      withMass: fc.boolean(),
      seed: fc.integer(),
    });
    const property = fc.property(
      settings,
      ({ size, preconditioner, withMass, seed, ...krylov }) => {
        const next = random(seed);
        const entries = entriesOf(size, next, (i, j) => i === j || Math.abs(next()) < 4 / size).map(
          ([i, j, value]) => [i, j, i === j ? value - 4 : value],
        );
        const mass = withMass
          ? entriesOf(
              size,
              () => 1,
              (i, j) => i === j && i % 3 > 0,
            )
          : undefined;
        const context = contextFor(size, [withProducts(entries)], {
          preconditioner,
          options: { krylov },
          mass:
            mass && createMassMatrix(plainSpace(size), (_t, M) => writer(mass)(M), true, undefined),
        });
        context.weights.set(vector(size, () => 1e6 * 2 ** next()));
        const solver = linearized(krylovSolver(name), context);
        expect(solveBoth(solver, size, entries, mass, 2, next, 1e-5)).toBeLessThan(1e-8);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 60 });
  });

  it('solves a skew system, on which the plain recurrences break down', () => {
    const space = plainSpace(2);
    const multiply = (v, out) => out.set([v[1], -v[0]]);
    const b = Float64Array.of(1, 0);
    expect(
      createKrylov(name, space).solve({ multiply, weights: Float64Array.of(1, 1) }, b, 1e-12),
    ).toBeUndefined();
    expect(largest([b[0], b[1] - 1])).toBeLessThan(1e-11);
  });
});

describe.each([...general, 'cg'])('%s', (name) => {
  const entries = gridEntries(20, name === 'cg' ? 0 : 0.3);

  it('converges on a stiff grid unaided, and sooner with a preconditioner', () => {
    const [none, band, ilu0, lu] = ['none', 'band', 'ilu0', 'lu'].map((key) =>
      iterations(name, preconditioners[key], entries, 400),
    );
    expect(band).toBeLessThan(none);
    expect(ilu0).toBeLessThan(none / 2);
    expect(lu).toBe(1);
  });

  it('returns zero for a zero right side', () => {
    const solver = linearized(krylovSolver(name), contextFor(400, [linearTerm(entries)]));
    solver.factor(1, 0);
    const b = new Float64Array(400);
    expect(solver.solve(b, 0)).toBeUndefined();
    expect(largest(b)).toBe(0);
  });

  it('reports a singular system, a NaN and a spent budget', () => {
    const solveWith = (term, krylov) => {
      const solver = linearized(
        krylovSolver(name),
        contextFor(400, [term], { options: { krylov } }),
      );
      solver.factor(1, 0);
      return solver.solve(vector(400, random(1)), 1e-3);
    };
    const identity = entriesOf(
      400,
      () => 1,
      (i, j) => i === j,
    );
    expect(solveWith(withProducts(identity), { maxIterations: 50 })).toBe('linear-solver');
    expect(solveWith(withProducts(entries), { maxIterations: 2 })).toBe('linear-solver');
    expect(solveWith(withProducts([[0, 0, NaN]]))).toBe('non-finite-jacobian');
  });
});

it('GMRES keeps its pace over many restarts', () => {
  const multiply = (v, out) =>
    v.forEach((x, i) => (out[i] = 289 * x - 144 * ((v[i - 1] ?? 0) + (v[i + 1] ?? 0))));
  const b = vector(60, random(1));
  const gmres = createKrylov('gmres', plainSpace(60), { restart: 30 });
  const weights = b.map((_, i) => 1 / (Math.sin((Math.PI * (i + 1)) / 61) + (i % 7) / 7));
  expect(gmres.solve({ multiply, weights }, b, 1e-13)).toBeUndefined();
  expect(gmres.iterations).toBeLessThan(400);
});

it('GMRES lengthens its basis where restarts would stall', () => {
  // A cyclic shift shows no progress at all until the basis spans everything.
  const multiply = (v, out) => v.forEach((x, i) => (out[(i + 1) % 100] = x));
  const solveWith = (options) => {
    const b = new Float64Array(100).fill(1, 0, 1);
    const system = { multiply, weights: new Float64Array(100).fill(1) };
    return createKrylov('gmres', plainSpace(100), options).solve(system, b, 1e-12) ?? b[99];
  };
  expect(solveWith({})).toBeCloseTo(1, 12);
  expect(solveWith({ restart: 30 })).toBe('linear-solver');
});

describe('a Jacobian that the preconditioner has assembled', () => {
  const { start, stiff, cubic, matrix, exact } = reactionDiffusion(7);
  const rhs = (t, y, out) => {
    const extra = new Float64Array(y.length);
    stiff(t, y, out);
    cubic(t, y, extra);
    extra.forEach((value, k) => (out[k] += value));
  };
  const jacobian = (t, y, J) => {
    matrix(t, y, J);
    y.forEach((value, k) => J.add(k, k, -2 * value ** 2));
  };
  const rough = (_t, y, J) => y.forEach((_, k) => J.set(k, k, -800));

  it.each([
    ["serves Newton's products", 'bdf', jacobian, true],
    ['is left to the preconditioner if it is rough', 'bdf', rough, false],
    ['is not used by a Rosenbrock method', 'rodas5p', jacobian, false],
  ])('%s', (_name, method, given, saves) => {
    const problem = { ...start, rhs, jacobian: given };
    const options = { method, preconditioner: 'block', maxStep: 0.05 };
    const first = createIntegrator(problem, options);
    for (let k = 0; k < 3; k++) first.step();
    const second = restoreIntegrator(problem, first.checkpoint(), options);
    for (const each of [first, second]) each.advanceTo(0.25);
    expect(distance(first.y, exact(0.25))).toBeLessThan(1e-5);
    expect(distance(first.y, second.y)).toBe(0);
    expect(first.stats.evaluations.rhs < first.stats.linearIterations / 2).toBe(saves);
  });
});

describe('matrix-free products', () => {
  it('follow the tracked point for one solve, by differences', () => {
    const term = { name: 'rhs', role: 'rhs', evaluate: (_t, y, out) => (out[0] = -(y[0] ** 2)) };
    const solver = linearized(krylovSolver('gmres'), contextFor(1, [term]), Float64Array.of(1));
    solver.factor(1, 0);
    solver.track(0, Float64Array.of(2), Float64Array.of(-4), 2);
    const [tracked, kept] = [Float64Array.of(1), Float64Array.of(1)];
    solver.solve(tracked, 1e-6);
    solver.solve(kept, 1e-6);
    expect(tracked[0]).toBeCloseTo(1 / 9, 6);
    expect(kept[0]).toBeCloseTo(1 / 3, 6);
  });

  it('refuse what they cannot do', () => {
    const context = (extra) => contextFor(2, [linearTerm([])], extra);
    expect(() => krylovSolver('cg')(context({ complex: true }))).toThrow(/complex/);
    expect(() =>
      krylovSolver('fgmres')(context({ options: { krylov: { side: 'left' } } })),
    ).toThrow(/right only/);
    expect(() => denseSolver(context({ preconditioner: ilu0Preconditioner }))).toThrow(
      /preconditioner/,
    );
  });
});
