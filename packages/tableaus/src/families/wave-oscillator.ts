import type { PirkTable } from './wave-pirk.js';
import type { SymplecticTable } from './wave-symplectic.js';

/** One step on u' = v, v' = −ω²u is a 2 × 2 matrix. */
export interface OscillatorStability {
  /** Its trace, in ascending powers of (ωh)². */
  readonly trace: readonly number[];
  /** Its determinant, in the same powers. It is 1 for a method that damps nothing. */
  readonly determinant: readonly number[];
  /** The ωh up to which every step is stable; 0 if small steps already grow. */
  readonly limit: number;
  /** Its spectral radius: what a step multiplies the amplitude by. */
  amplification(omegaH: number): number;
}

/** Coefficients in ascending powers of x = (ωh)². */
type Polynomial = readonly number[];
/** A state (u, hv), in terms of the state that the step starts from. */
type State = readonly [u: Polynomial, hv: Polynomial];

/** A coefficient this much smaller than its terms is their rounding error. */
const CANCELLED: number = 1e-11;
const SCAN_STEP: number = 1 / 256;

/** The sum of the products of the pairs. */
function sumOfProducts(pairs: readonly (readonly [Polynomial, Polynomial])[]): Polynomial {
  const total: number[] = [];
  const size: number[] = [];
  for (const [p, q] of pairs) {
    for (let i = 0; i < p.length; i++) {
      for (let j = 0; j < q.length; j++) {
        total[i + j] = (total[i + j] ?? 0) + p[i] * q[j];
        size[i + j] = (size[i + j] ?? 0) + Math.abs(p[i] * q[j]);
      }
    }
  }
  const clean = total.map((entry, k) => (Math.abs(entry) <= CANCELLED * size[k] ? 0 : entry));
  return clean.slice(0, clean.findLastIndex(Boolean) + 1);
}

/** p + factor q. */
function plus(p: Polynomial, factor: Polynomial, q: Polynomial): Polynomial {
  return sumOfProducts([
    [[1], p],
    [factor, q],
  ]);
}

function valueAt(p: Polynomial, omegaH: number): number {
  return p.reduceRight((value, entry) => value * omegaH * omegaH + entry, 0);
}

/** The eigenvalues lie in the unit disc where det ≤ 1 and |trace| ≤ 1 + det. */
function stabilityLimit(trace: Polynomial, determinant: Polynomial): number {
  const bound = plus([1], [1], determinant);
  const margins = [plus([1], [-1], determinant), plus(bound, [1], trace), plus(bound, [-1], trace)];
  if (margins.some((margin) => (margin.find(Boolean) ?? 0) < 0)) return 0;
  const stable = (omegaH: number): boolean => margins.every((p) => valueAt(p, omegaH) >= 0);
  // No consistent method is stable for more than twice the degree of its trace.
  const farthest = 2 * Math.max(trace.length, determinant.length);
  let limit = 0;
  while (limit < farthest && stable(limit + SCAN_STEP)) limit += SCAN_STEP;
  for (let step = SCAN_STEP / 2; step > 1e-12; step /= 2) if (stable(limit + step)) limit += step;
  return limit;
}

function analyse(step: (start: State) => State, keepsArea: boolean): OscillatorStability {
  const [uu, vu] = step([[1], []]);
  const [uv, vv] = step([[], [1]]);
  const trace = plus(uu, [1], vv);
  const determinant = keepsArea
    ? [1]
    : sumOfProducts([
        [uu, vv],
        [uv, vu.map((entry) => -entry)],
      ]);
  return {
    trace,
    determinant,
    limit: stabilityLimit(trace, determinant),
    amplification(omegaH) {
      const [half, product] = [valueAt(trace, omegaH) / 2, valueAt(determinant, omegaH)];
      const square = half * half - product;
      return square < 0 ? Math.sqrt(product) : Math.abs(half) + Math.sqrt(square);
    },
  };
}

export function pirkOscillator({ a, aTilde }: PirkTable): OscillatorStability {
  return analyse(([u0, v0]) => {
    const u: Polynomial[] = [];
    const v: Polynomial[] = [];
    a.forEach((row, i) => {
      u.push(v.reduce((total, vj, j) => plus(total, [row[j]], vj), u0));
      v.push(u.reduce((total, uj, j) => plus(total, [0, -aTilde[i][j]], uj), v0));
    });
    return [u[a.length - 1], v[a.length - 1]];
  }, false);
}

export function symplecticOscillator({ a, aHat }: SymplecticTable): OscillatorStability {
  return analyse(([u, v]) => {
    a.forEach((weight, i) => {
      v = plus(v, [0, -aHat[i]], u);
      u = plus(u, [weight], v);
    });
    return [u, v];
  }, true);
}
