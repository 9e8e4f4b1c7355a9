import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { parseRecord } from '../input/entries.js';
import { divideComplex, type Complex } from '../stability/stability-function.js';
import type { Rows } from '../tables.js';
import { readCoupling, type Coupling } from './multirate-coupling.js';
import { isMultirateTable, parseMultirateTable } from './multirate-tables.js';

/** Half-angles, in degrees, of two sectors around the negative real axis. */
export interface StabilitySectors {
  /** That of the fast term's eigenvalues. Default 10. */
  readonly fastAngle?: number;
  /** That of the implicit term's eigenvalues. Default 20. */
  readonly implicitAngle?: number;
}

/** A multirate method on y' = (λF + λE + λI) y, with exact fast solves. Each z is H times a λ. */
export interface JointStability {
  /** What one step multiplies y by. */
  amplification(fast: Complex, explicit: Complex, implicit: Complex): Complex;
  /** The largest magnitude of that, over samples of both sectors. */
  worst(explicit: Complex): number;
  /** Whether the point is in the joint stability region (Zharovsky, Sandu and Zhang, 2015). */
  contains(explicit: Complex): boolean;
}

const ZERO: Complex = { re: 0, im: 0 };
const ONE: Complex = { re: 1, im: 0 };

/** a + scale b. */
function add(a: Complex, b: Complex, scale: number = 1): Complex {
  return { re: a.re + scale * b.re, im: a.im + scale * b.im };
}

function multiply(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

function exponential({ re, im }: Complex): Complex {
  return { re: Math.exp(re) * Math.cos(im), im: Math.exp(re) * Math.sin(im) };
}

/** ∫₀¹ e^(z(1−x)) xᵏ dx. The recurrence cancels for small z, where the series does not. */
function response(z: Complex, k: number): Complex {
  if (Math.hypot(z.re, z.im) >= 1 + k / 2) {
    const above = k === 0 ? exponential(z) : add(ZERO, response(z, k - 1), k);
    return divideComplex(add(above, ONE, -1), z);
  }
  let term: Complex = { re: 1 / (k + 1), im: 0 };
  let total = term;
  for (let j = 1; j < 40; j++) {
    term = add(ZERO, multiply(term, z), 1 / (k + j + 1));
    total = add(total, term);
  }
  return total;
}

/** A stage for one zF: Rᵢ = decay R_start + Σⱼ (zE explicit[j] + zI implicit[j]) Rⱼ. */
interface LinearStage {
  readonly decay: Complex;
  readonly explicit: readonly Complex[];
  readonly implicit: readonly Complex[];
}

function linearStages({ c, rows, restarts, slow }: Coupling, fast: Complex): LinearStage[] {
  return rows.map((row, i) => {
    const z = add(ZERO, fast, restarts ? c[i] : c[i] - (c[i - 1] ?? 0));
    const weigh = (powers: Rows): Complex[] => {
      const responses = powers.map((_, k) => response(z, k));
      return c.map((_, j) =>
        powers.reduce((sum, power, k) => add(sum, responses[k], power[j]), ZERO),
      );
    };
    const omega = weigh(row.omega);
    const gamma = restarts
      ? omega.map((weight, j) => add(weight, ONE, row.gamma[0]?.[j] ?? 0))
      : weigh(row.gamma);
    return {
      decay: exponential(z),
      explicit: slow === 'implicit' ? gamma : omega,
      implicit: slow === 'explicit' ? omega : gamma,
    };
  });
}

function amplify(
  stages: readonly LinearStage[],
  restarts: boolean,
  zE: Complex,
  zI: Complex,
): Complex {
  const R = [ONE];
  for (let i = 1; i < stages.length; i++) {
    const { decay, explicit, implicit } = stages[i];
    const weight = (j: number): Complex =>
      add(multiply(zE, explicit[j]), multiply(zI, implicit[j]));
    let known = restarts ? decay : multiply(decay, R[i - 1]);
    for (let j = 0; j < i; j++) known = add(known, multiply(weight(j), R[j]));
    R.push(divideComplex(known, add(ONE, weight(i), -1)));
  }
  return R[stages.length - 1];
}

/** Zero, and 61 radii from 0.01 to 10,000 along both edges and the axis. */
function sectorSamples(degrees: number): Complex[] {
  const angles = [-1, 0, 1].map((side) => (side * degrees * Math.PI) / 180);
  const radii = Array.from({ length: 61 }, (_, k) => 10 ** (k / 10 - 2));
  const samples = angles.flatMap((a) =>
    radii.map((r) => ({ re: -r * Math.cos(a), im: r * Math.sin(a) })),
  );
  return [ZERO, ...samples];
}

/**
 * The joint linear stability of a coupling table, or of a method that has one. A method with no
 * implicit stages is sampled at zI = 0 alone.
 */
export function jointStability(table: object, sectors: StabilitySectors = {}): JointStability {
  const angle = check.number('an angle from 0 to 90 degrees', (x) => x >= 0 && x <= 90);
  check.fields({ fastAngle: angle, implicitAngle: angle })(sectors, 'options');
  const given = parseRecord(table, 'table');
  const raw = typeof given.create === 'function' ? parseRecord(given.table ?? {}, 'table') : given;
  if (!isMultirateTable(raw) || raw.family === 'rmis') {
    throw new InputError(
      'table',
      'expected a table of the MIS, MRI-GARK, IMEX-MRI-SR or MERK families.',
    );
  }
  const coupling = readCoupling(parseMultirateTable(raw, 'table'));
  const { restarts, slow } = coupling;
  const implicitSamples = slow === 'explicit' ? [ZERO] : sectorSamples(sectors.implicitAngle ?? 20);
  let fastSamples: LinearStage[][] | undefined;

  const largest = (zE: Complex, enough: number): number => {
    fastSamples ??= sectorSamples(sectors.fastAngle ?? 10).map((z) => linearStages(coupling, z));
    let worst = 0;
    for (const stages of fastSamples) {
      for (const zI of implicitSamples) {
        const { re, im } = amplify(stages, restarts, zE, zI);
        worst = Math.max(worst, Math.sqrt(re * re + im * im));
      }
      if (worst > enough) break;
    }
    return worst;
  };
  const bound = 1 + 1e-10;
  return {
    amplification: (zF, zE, zI) => amplify(linearStages(coupling, zF), restarts, zE, zI),
    worst: (zE) => largest(zE, Infinity),
    contains: (zE) => zE.re <= 0 && largest(zE, bound) <= bound,
  };
}
