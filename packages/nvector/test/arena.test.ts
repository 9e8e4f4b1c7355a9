import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { createIntegrator, solve, type VectorSpace } from 'gnomon-ode';
import { arenaOf, openArena, simdSpace } from 'gnomon-ode/nvector';
import { assemble } from '../src/wasm/assembler.js';
import { combinationId, MAX_PREPARED_TERMS, MAX_TERMS } from '../src/wasm/formulas.js';
import { Heap, RESERVED_BYTES } from '../src/wasm/heap.js';

const decay = (_t: number, y: Float64Array, ydot: Float64Array) => {
  for (let i = 0; i < y.length; i++) ydot[i] = -y[i];
};

/** Every number that the kernels give on these operands. */
function results(space: VectorSpace, make: (k: number) => Float64Array) {
  const xs = [0, 1, 2, 3].map(make);
  xs.forEach((x, k) => x.forEach((_, i) => (x[i] = Math.sin(i * i + k) * 10 ** (i % 5))));
  const c = Float64Array.of(0.3, -1.7, 0.9);
  return [
    space.dot(xs[0], xs[1]),
    space.errorWeights(xs[3], xs[0], xs[1], { rtol: 1e-3, atol: 1e-6 }),
    space.combineWithNorm(xs[0], 3, c, c, xs, xs[3]),
    space.norm(xs[0], xs[3]),
    ...xs[0],
  ];
}

describe('placement', () => {
  it('changes no bit of any result', () => {
    const n = 4500;
    const [space, other] = [simdSpace(n), simdSpace(n + 1)];
    const inside = results(space, () => space.create());
    expect(results(space, () => new Float64Array(n))).toEqual(inside);
    expect(results(space, () => other.create().subarray(1))).toEqual(inside);
    expect(results(space, (k) => (k % 2 ? space.create() : new Float64Array(n)))).toEqual(inside);
    space.dispose();
    other.dispose();
  });

  it('goes on outside a full arena, and detaches nothing', () => {
    const space = simdSpace(4500);
    const first = space.create().fill(3);
    const expected = results(space, () => space.create());
    for (const size of [2 ** 17, 4500]) while (arenaOf(space)?.allocate(size));
    expect(arenaOf(space)?.addressOf(space.create())).toBe(-1);
    expect(results(space, () => space.create())).toEqual(expected);
    expect(space.dot(first, first)).toBe(9 * 4500);
    space.dispose();
  });

  it('reaches addresses beyond 2 GiB', () => {
    const space = simdSpace(4_000_000);
    const arena = arenaOf(space);
    let x = space.create();
    while (x.byteOffset < 2 ** 31 && arena?.addressOf(x) !== -1) x = space.create();
    expect(x.byteOffset).toBeGreaterThanOrEqual(2 ** 31);
    x[0] = 3;
    x[x.length - 1] = 4;
    expect(space.dot(x, x)).toBe(25);
    space.dispose();
  });
});

describe('memory', () => {
  it('is reused by one solve after another, also after a failure', () => {
    const buffers = new Set();
    const offsets = new Set();
    const run = (fail: boolean) =>
      solve(
        {
          y0: new Float64Array(500).fill(1),
          tspan: [0, 0.1],
          rhs: (t, y, ydot) => {
            buffers.add(ydot.buffer);
            offsets.add(ydot.byteOffset);
            if (fail) throw new Error('stop');
            decay(t, y, ydot);
          },
        },
        { method: 'tsitouras5', vectors: 'simd' },
      );
    run(false);
    const used = offsets.size;
    for (let i = 0; i < 50; i++) {
      run(false);
      expect(() => run(true)).toThrow('stop');
    }
    expect([buffers.size, offsets.size]).toEqual([1, used]);
  });

  it('is shared by hundreds of live integrators, which do not disturb one another', () => {
    const buffers = new Set();
    const rhs: typeof decay = (t, y, ydot) => {
      buffers.add(y.buffer);
      decay(t, y, ydot);
    };
    const integrators = Array.from({ length: 400 }, (_, k) =>
      createIntegrator(
        { y0: new Float64Array(300).fill(k + 1), tspan: [0, 1], rhs },
        { method: 'tsitouras5', vectors: 'simd' },
      ),
    );
    for (const t of [0.5, 1]) for (const integrator of integrators) integrator.advanceTo(t);
    integrators.forEach(({ y }, k) => expect(y[299] / (k + 1)).toBeCloseTo(Math.exp(-1), 5));
    expect(buffers.size).toBeLessThanOrEqual(4);
    for (const integrator of integrators) integrator.dispose();
  });

  it.each([100_000, 1_000_000])(
    'serves the next run of n = %i, but is not kept for small ones',
    async (n) => {
      // A pool of its own: spaces that other tests leave alive would keep a memory from being idle.
      vi.resetModules();
      const { simdSpace } = await import('../src/simd.js');
      const bufferOfRun = (length: number, vectors: number) => {
        const space = simdSpace(length);
        const { buffer } = space.create();
        for (let k = 1; k < vectors; k++) space.create();
        space.dispose();
        return buffer;
      };
      const large = bufferOfRun(n, 100);
      expect(bufferOfRun(n, 1) === large).toBe(true);
      for (let i = 0; i < 10; i++) expect(bufferOfRun(100, 1) === large).toBe(false);
      expect(bufferOfRun(n, 1) === large).toBe(false);
    },
  );

  it('is given back once, however often a space is disposed', () => {
    const first = simdSpace(50);
    first.dispose();
    const second = simdSpace(50);
    const kept = second.create().fill(1);
    first.dispose();
    first.create().fill(2);
    const third = simdSpace(50);
    third.create().fill(3);
    expect(second.dot(kept, kept)).toBe(50);
    second.dispose();
    third.dispose();
  });

  it('makes do when the system refuses a new memory', () => {
    for (let i = 0; i < 10; i++) openArena(0)?.release();
    const refuse = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
      throw new RangeError('could not allocate memory');
    });
    try {
      const space = simdSpace(600_000);
      const x = space.create().fill(2);
      expect(refuse).toHaveBeenCalled();
      expect(arenaOf(space)).toBeDefined();
      expect(space.dot(x, x)).toBe(2_400_000);
      space.dispose();
    } finally {
      refuse.mockRestore();
    }
  });

  it('hands out regions that never overlap, and joins them again', () => {
    const heap = new Heap(2 * RESERVED_BYTES);
    const moves = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 3000 })), {
      size: 'medium',
    });
    const property = fc.property(moves, (list) => {
      const live = [];
      for (const [take, size] of list) {
        const region = take ? heap.take(64 * size) : undefined;
        if (region) {
          expect(live.some((o) => o.start < region.end && region.start < o.end)).toBe(false);
          live.push(region);
        } else if (live.length > 0) heap.giveBack(live.splice(size % live.length, 1)[0]);
      }
      for (const region of live) heap.giveBack(region);
      expect(heap.empty).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

it('keeps the largest kernel small enough to compile on the main thread of any page', () => {
  const prepared = assemble(combinationId(MAX_TERMS, MAX_PREPARED_TERMS - MAX_TERMS), true);
  const unrolled = Array.from({ length: 22 }, (_, k) => assemble(combinationId(k + 1, 1), true));
  for (const binary of [assemble(combinationId(MAX_TERMS, MAX_TERMS)), prepared, ...unrolled]) {
    expect(WebAssembly.validate(binary)).toBe(true);
    expect(binary.length).toBeLessThan(4096);
  }
});
