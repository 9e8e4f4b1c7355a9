import { createIntegrator, type VectorSpace } from 'gnomon-ode';
import { simdSpace } from 'gnomon-ode/nvector';
import { rounded, sideBySide } from '../timing.js';

/** The integrator's own share of a Dormand-Prince step: all but the time in the right side. */
export interface LargeStepFigures {
  plainMs: number;
  simdMs: number;
  speedup: number;
  /** Whole vectors that one step reads or writes, each counted once in an operation. */
  vectorsMoved: number;
  simdGBps: number;
  /** The better of a native copy and a SIMD triad, over vectors far too many for the caches. */
  memoryGBps: number;
  bandwidthShare: number;
  /** The same over only as many vectors as a step uses, where the last cache helps as it does there. */
  sameSizeGBps: number;
  sameSizeShare: number;
}

const STEP_VECTORS: number = 10;
const UNCACHED_VECTORS: number = 40;

/** A function that takes one adaptive step, and returns the milliseconds outside the right side. */
function stepTimer(
  length: number,
  vectors: string | ((length: number) => VectorSpace),
): { step: () => number; dispose: () => void } {
  let inTerm = 0;
  const rhs = (_t: number, y: Float64Array, ydot: Float64Array): void => {
    const start = performance.now();
    for (let i = 0; i < y.length; i++) ydot[i] = -y[i];
    inTerm += performance.now() - start;
  };
  const integrator = createIntegrator(
    { y0: new Float64Array(length).fill(1), tspan: [0, 1], rhs },
    { method: 'dormand-prince5', initialStep: 1e-3, maxStep: 1e-3, vectors },
  );
  const step = (): number => {
    inTerm = 0;
    const start = performance.now();
    integrator.step();
    return performance.now() - start - inTerm;
  };
  step();
  return { step, dispose: () => integrator.dispose() };
}

/** The distinct vectors that an operation reads, and the one that it writes. */
function traffic(operation: string, args: unknown[], length: number): number {
  const writes = ['norm', 'dot', 'combinationNorm'].includes(operation) ? 0 : 1;
  const inputs = args.slice(writes);
  const isVector = (x: unknown): boolean => x instanceof Float64Array && x.length === length;
  const listAt = inputs.findIndex(Array.isArray);
  const rows = inputs.slice(1, Math.max(listAt, 0)) as Float64Array[];
  const terms = listAt < 0 ? [] : (inputs[listAt] as unknown[]).slice(0, inputs[0] as number);
  const read = terms.filter((_, j) => rows.some((row) => row[j] !== 0));
  return writes + new Set([...read, ...inputs.filter(isVector)]).size;
}

/** Counts what a real step asks of its space. */
function vectorsMovedByStep(): number {
  // Too long for prepared passes, as a million is.
  const length = 5000;
  let moved = 0;
  const counting = (): VectorSpace =>
    new Proxy(simdSpace(length), {
      get(space, key: string): unknown {
        const member: unknown = Reflect.get(space, key);
        if (typeof member !== 'function') return member;
        return (...args: unknown[]): unknown => {
          if (!['create', 'dispose', 'maximum', 'prepare'].includes(key))
            moved += traffic(key, args, length);
          return member.apply(space, args);
        };
      },
    });
  const { step, dispose } = stepTimer(length, counting);
  moved = 0;
  step();
  dispose();
  return moved;
}

/** Bytes read plus bytes written, as STREAM counts them (McCalpin 1995), in GB/s. */
function memoryBandwidth(length: number, count: number): number {
  const space = simdSpace(length);
  const xs = Array.from({ length: count }, () => space.create().fill(1));
  const at = (k: number): Float64Array => xs[k % count];
  // The strides bring each vector round as seldom as can be, so that caches help little.
  const times = sideBySide({
    copy: () => xs.forEach((_, k) => at(2 * k).set(at(2 * k + 1))),
    triad: () =>
      xs.forEach((_, k) => space.linearSum(at(3 * k), 0.5, at(3 * k + 1), 0.5, at(3 * k + 2))),
  });
  space.dispose();
  return (Math.max(2 / times.copy, 3 / times.triad) * count * 8 * length) / 1e6;
}

/** Steps on plain and on SIMD vectors in turn, and keeps the best of each. */
export function measureLargeStep(length: number = 1_000_000): LargeStepFigures {
  const [plain, simd] = [stepTimer(length, 'plain'), stepTimer(length, 'simd')];
  let [plainMs, simdMs] = [Infinity, Infinity];
  for (let round = 0; round < 8; round++) {
    for (let i = 0; i < 2; i++) plainMs = Math.min(plainMs, plain.step());
    for (let i = 0; i < 2; i++) simdMs = Math.min(simdMs, simd.step());
  }
  plain.dispose();
  simd.dispose();
  const vectorsMoved = vectorsMovedByStep();
  const simdGBps = (vectorsMoved * 8 * length) / simdMs / 1e6;
  const memoryGBps = memoryBandwidth(length, UNCACHED_VECTORS);
  const sameSizeGBps = memoryBandwidth(length, STEP_VECTORS);
  return {
    plainMs: rounded(plainMs),
    simdMs: rounded(simdMs),
    speedup: rounded(plainMs / simdMs),
    vectorsMoved,
    simdGBps: rounded(simdGBps),
    memoryGBps: rounded(memoryGBps),
    bandwidthShare: rounded(simdGBps / memoryGBps),
    sameSizeGBps: rounded(sameSizeGBps),
    sameSizeShare: rounded(simdGBps / sameSizeGBps),
  };
}
