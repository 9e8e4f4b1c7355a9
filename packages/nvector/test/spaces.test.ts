import { afterEach, describe, expect, it, vi } from 'vitest';
import { InputError, solve, type VectorSpace } from 'gnomon-ode';
import {
  arenaOf,
  autoSpace,
  manyVector,
  openArena,
  plainSpace,
  simdSpace,
} from 'gnomon-ode/nvector';
import { combinationsFor, LOOPS } from '../src/combinations.js';
import { checkVectorSpace } from '../../testing/src/conformance/vector-space.js';

const thirds = (n: number) => [Math.floor(n / 3), 0, n - Math.floor(n / 3)];
const many = (n: number) => manyVector(thirds(n), [simdSpace, plainSpace, autoSpace])(n);
const nested = (n: number) => manyVector([1, n - 1], many)(n);

afterEach(() => {
  vi.unstubAllGlobals();
});

describe('the conformance suite', () => {
  it.each(Object.entries({ plainSpace, simdSpace, many, nested }))(
    'passes %s',
    (_name, factory) => {
      checkVectorSpace<unknown>(factory, { runs: 60 });
    },
  );

  it('passes SIMD vectors of several blocks', () => {
    checkVectorSpace(simdSpace, { lengths: [2048, 4099], runs: 5 });
  });

  const faults: Record<string, (sound: VectorSpace) => Partial<VectorSpace>> = {
    // Writes before it reads.
    combine: (sound) => ({
      combine(out, count, c, xs) {
        out.fill(0);
        for (let j = 0; j < count; j++) sound.linearSum(out, 1, out, c[j], xs[j]);
      },
    }),
    // Reads under a zero coefficient.
    linearSum: () => ({
      linearSum: (out, a, x, b, y) => out.set(x.map((v, i) => a * v + b * y[i])),
    }),
    // Drops an odd entry.
    dot: (sound) => ({ dot: (x, y) => plainSpace(sound.length & ~1).dot(x, y) }),
    // Measures the new values.
    combineWithNorm: (sound) => ({
      combineWithNorm(out, count, c, e, xs, weights) {
        sound.combine(out, count, c, xs);
        return sound.combinationNorm(count, e, xs, weights);
      },
    }),
    // Hides NaN.
    'an entry that is not finite': (sound) => ({ norm: (x, w) => sound.norm(x, w) || 0 }),
  };

  it.each(Object.keys(faults))('fails a space that is wrong on %s', (name) => {
    const broken = (n: number) => Object.assign(plainSpace(n), faults[name](plainSpace(n)));
    expect(() => checkVectorSpace(broken, { lengths: [1, 2, 5], runs: 30 })).toThrow(`${name}:`);
  });
});

describe('choosing a space', () => {
  it('takes plain vectors for a small system and SIMD for a large one', () => {
    expect(arenaOf(autoSpace(3))).toBeUndefined();
    const large = autoSpace(1000);
    expect(arenaOf(large)?.addressOf(large.create())).toBeGreaterThan(0);
    large.dispose();
  });

  it('falls back to plain vectors with no WebAssembly', () => {
    vi.stubGlobal('WebAssembly', undefined);
    expect(openArena(1024)).toBeUndefined();
    expect(arenaOf(simdSpace(1000))).toBeUndefined();
    checkVectorSpace(simdSpace, { runs: 3 });
  });

  it('refuses lengths that make no sense', () => {
    expect(() => plainSpace(-1)).toThrow(InputError);
    expect(() => simdSpace(1.5)).toThrow(InputError);
    expect(() => manyVector([])).toThrow('at least one part');
    expect(() => manyVector([2, -1])).toThrow('lengths[1]');
    expect(() => manyVector([2, 1], [plainSpace])).toThrow('1 spaces for 2 parts');
    expect(() => manyVector([2, 1])(4)).toThrow('3 entries in all, but the state has 4');
  });
});

it('gives the same bits with generated code as without', () => {
  const c = Float64Array.of(0.3, 0, -1.7, 0.9);
  for (let n = 1; n <= 32; n++) {
    const xs = [1, NaN, 2, 3].map((k) =>
      Float64Array.from({ length: n }, (_, i) => Math.tan(i + k)),
    );
    const [generated, looped] = [combinationsFor(n), LOOPS].map((passes) => {
      const out = new Float64Array(n);
      passes.combine(n, out, 4, c, xs);
      return [...out, passes.squares(n, 4, c, xs, xs[0])];
    });
    expect(combinationsFor(n)).not.toBe(LOOPS);
    expect(generated).toEqual(looped);
    expect(generated.every(Number.isFinite)).toBe(true);
  }
});

it.each([simdSpace, many])(
  'takes several dot products with the bits of single ones (%#)',
  (factory) => {
    const space: VectorSpace<unknown> = factory(7001);
    const ys = [1, 2, 3].map(() => space.create());
    if (space.flat) ys.push(new Float64Array(7001));
    ys.forEach((y, k) =>
      space.write(
        y,
        Float64Array.from({ length: 7001 }, (_, i) => Math.sin(i + k)),
      ),
    );
    for (let count = 0; count <= ys.length; count++) {
      const out = new Float64Array(ys.length).fill(-1);
      space.dots?.(out, count, ys[1], ys);
      expect([...out]).toEqual(ys.map((y, j) => (j < count ? space.dot(ys[1], y) : -1)));
    }
    space.dispose();
  },
);

describe('many-vectors', () => {
  it('weigh each part by its global length, and agree through every part', () => {
    // As one of four ranks that hold the same entries.
    const spread = (n: number) =>
      Object.assign(plainSpace(n), { globalLength: 4 * n, maximum: () => 7 });
    const space = manyVector([2, 2], [spread, plainSpace])(4);
    const [x, weights] = [space.create(), space.create()];
    space.write(x, [1, 1, 3, 3]);
    space.fill(weights, 1);
    expect(space.globalLength).toBe(10);
    expect(space.norm(x, weights)).toBeCloseTo(Math.sqrt((8 * 1 + 2 * 9) / 10), 14);
    expect(space.maximum(1)).toBe(7);
  });
});

describe('solutions', () => {
  // y' = -2 t y², so y = 1 / (1 / y0 + t²).
  const n = 101;
  const y0 = Float64Array.from({ length: n }, (_, i) => 1 + i / n);
  const rhs = (t: number, y: Float64Array, ydot: Float64Array) => {
    for (let i = 0; i < y.length; i++) ydot[i] = -2 * t * y[i] * y[i];
  };
  const byParts = (t: number, y: readonly Float64Array[], ydot: readonly Float64Array[]) =>
    y.forEach((part, p) => rhs(t, part, ydot[p]));

  it.each(['dormand-prince5', 'verner9', 'ssprk43', 'ark436l2sa-dirk'])(
    'agree in all spaces under %s',
    (method) => {
      const options = {
        method,
        rtol: 1e-7,
        atol: y0.map((v) => 1e-9 * v),
        initialStep: 0.05,
        saveAt: [0.7, 2],
      };
      const plain = solve({ y0, tspan: [0, 2], rhs }, { ...options, vectors: 'plain' });
      y0.forEach((start, i) => expect(plain.final[i]).toBeCloseTo(1 / (1 / start + 4), 5));
      for (const other of [
        solve({ y0, tspan: [0, 2], rhs }, { ...options, vectors: 'simd' }),
        solve({ y0, tspan: [0, 2], rhs: byParts }, { ...options, vectors: manyVector([3, 98]) }),
      ]) {
        expect(other.stats.steps).toBe(plain.stats.steps);
        plain.y.forEach((row, k) =>
          row.forEach((v, i) => expect(other.y[k][i]).toBeCloseTo(v, 12)),
        );
      }
    },
  );
});
