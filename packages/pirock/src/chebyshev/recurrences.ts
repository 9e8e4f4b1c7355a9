import type { StageRange } from '../stage-count.js';

/**
 * With Y_0 = y and F_j = f(t + c_j h, Y_j), for j = 1..s:
 *
 *     Y_j = μ_j Y_{j−1} + ν_j Y_{j−2} + rest_j y + h (m_j F_{j−1} + start_j F_0)
 */
export interface Recurrence {
  readonly mu: Float64Array;
  readonly nu: Float64Array;
  readonly rest: Float64Array;
  readonly m: Float64Array;
  readonly start: Float64Array;
  readonly c: Float64Array;
}

/** A method with one recurrence for each stage count. */
export interface RecurrenceFamily extends StageRange {
  readonly order: 1 | 2;
  recurrence(stages: number): Recurrence;
}

type Row = readonly [mu: number, nu: number, rest: number, m: number, start: number];

/** Round-off grows like the square of the stage count. */
const MOST_STAGES: number = 1000;
const USUAL_MOST: number = 200;
const FIRST_ORDER_DAMPING: number = 0.05;
const SECOND_ORDER_DAMPING: number = 2 / 13;

function tabulate(stages: number, firstSubstep: number, row: (j: number) => Row): Recurrence {
  const [mu, nu, rest, m, start, c] = Array.from({ length: 6 }, () => new Float64Array(stages + 1));
  mu[1] = 1;
  m[1] = c[1] = firstSubstep;
  for (let j = 2; j <= stages; j++) {
    [mu[j], nu[j], rest[j], m[j], start[j]] = row(j);
    c[j] = mu[j] * c[j - 1] + nu[j] * c[j - 2] + m[j] + start[j];
  }
  return { mu, nu, rest, m, start, c };
}

/** The Chebyshev polynomials up to degree s at w0, and their first two derivatives. */
function chebyshev(stages: number, w0: number): [T: number[], dT: number[], ddT: number[]] {
  const [T, dT, ddT] = [
    [1, w0],
    [0, 1],
    [0, 0],
  ];
  for (let j = 2; j <= stages; j++) {
    T[j] = 2 * w0 * T[j - 1] - T[j - 2];
    dT[j] = 2 * T[j - 1] + 2 * w0 * dT[j - 1] - dT[j - 2];
    ddT[j] = 4 * dT[j - 1] + 2 * w0 * ddT[j - 1] - ddT[j - 2];
  }
  return [T, dT, ddT];
}

/** The polynomial T_s(w0 + w1 z) / T_s(w0). */
function firstOrderShape(stages: number): { w0: number; w1: number; T: number[] } {
  const w0 = 1 + FIRST_ORDER_DAMPING / stages ** 2;
  const [T, dT] = chebyshev(stages, w0);
  return { w0, w1: T[stages] / dT[stages], T };
}

/** (1 + w0) / w1, in closed form. */
function firstOrderInterval(stages: number): number {
  const w0 = 1 + FIRST_ORDER_DAMPING / stages ** 2;
  const angle = Math.acosh(w0);
  return ((1 + w0) * stages * Math.tanh(stages * angle)) / Math.sinh(angle);
}

function firstOrderChebyshev(stages: number): Recurrence {
  const { w0, w1, T } = firstOrderShape(stages);
  return tabulate(stages, w1 / w0, (j) => {
    const mu = (2 * w0 * T[j - 1]) / T[j];
    return [mu, 1 - mu, 0, (mu * w1) / w0, 0];
  });
}

/** The same polynomial as a product of Euler steps, the shortest first. */
function eulerProduct(stages: number): Recurrence {
  const { w0, w1 } = firstOrderShape(stages);
  const substep = (j: number): number => w1 / (w0 + Math.cos(((j - 0.5) * Math.PI) / stages));
  return tabulate(stages, substep(1), (j) => [1, 0, 0, substep(j), 0]);
}

/** Stage j has the polynomial 1 − b_j Q_j(w0) + b_j Q_j(w0 + w1 z), where Q_j = p x Q_{j−1} − q Q_{j−2}. */
function secondOrder(
  stages: number,
  { w0, w1 }: { w0: number; w1: number },
  weight: (j: number) => number,
  polynomial: (j: number) => { p: number; q: number; previous: number },
  firstWeight: number = weight(2),
): Recurrence {
  const b = (j: number): number => (j === 1 ? firstWeight : weight(Math.max(j, 2)));
  return tabulate(stages, b(1) * w1, (j) => {
    const { p, q, previous } = polynomial(j);
    const growth = (p * b(j)) / b(j - 1);
    const [mu, nu, m] = [growth * w0, (-q * b(j)) / b(j - 2), growth * w1];
    return [mu, nu, 1 - mu - nu, m, -m * (1 - b(j - 1) * previous)];
  });
}

/** @param imex IRKC needs b_1 = 1 / w0, which gives all its stages the same implicit weight. */
function secondOrderChebyshev(stages: number, imex: boolean = false): Recurrence {
  const w0 = 1 + SECOND_ORDER_DAMPING / stages ** 2;
  const [T, dT, ddT] = chebyshev(stages, w0);
  return secondOrder(
    stages,
    { w0, w1: dT[stages] / ddT[stages] },
    (j) => ddT[j] / dT[j] ** 2,
    (j) => ({ p: 2, q: 1, previous: T[j - 1] }),
    imex ? 1 / w0 : undefined,
  );
}

function secondOrderLegendre(stages: number): Recurrence {
  return secondOrder(
    stages,
    { w0: 1, w1: 4 / (stages ** 2 + stages - 2) },
    (j) => (j * j + j - 2) / (2 * j * (j + 1)),
    (j) => ({ p: (2 * j - 1) / j, q: (j - 1) / j, previous: 1 }),
  );
}

function family(
  order: 1 | 2,
  build: (stages: number) => Recurrence,
  interval: (stages: number) => number,
  usualMost: number = USUAL_MOST,
): RecurrenceFamily {
  const known: Recurrence[] = [];
  const recurrence = (stages: number): Recurrence => (known[stages] ??= build(stages));
  return { order, least: order, most: MOST_STAGES, usualMost, interval, recurrence };
}

export const RKC1: RecurrenceFamily = family(1, firstOrderChebyshev, firstOrderInterval);
/** Later substeps multiply the round-off of earlier ones: by 6e4 at 10 stages, and 7e9 at 20. */
export const SUPER_TIME_STEPPING: RecurrenceFamily = family(
  1,
  eulerProduct,
  firstOrderInterval,
  10,
);
export const RKC2: RecurrenceFamily = family(2, secondOrderChebyshev, (s) => (s * s - 1) / 1.54);
export const RKL2: RecurrenceFamily = family(2, secondOrderLegendre, (s) => (s * s + s - 2) / 2);
/** With two stages, neither would lie inside the step, where the error estimate needs one. */
export const IRKC: RecurrenceFamily = {
  ...family(2, (stages) => secondOrderChebyshev(stages, true), RKC2.interval),
  least: 3,
};

/** The stage whose time, about (j / s)², is nearest the middle of the step. */
export function middleStage(stages: number): number {
  return Math.round(stages * Math.SQRT1_2);
}
