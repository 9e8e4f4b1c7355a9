import type { RegisterStage } from '../explicit-table.js';

type Form = readonly RegisterStage[];

function eulerSteps(count: number, size: number): RegisterStage[] {
  return Array.from({ length: count }, () => ({ u: [0, 1, 0, size] }));
}

/** Williamson's (1980) 2N form: v = A v + h f, then u += B v. */
export function williamson(A: readonly number[], B: readonly number[]): Form {
  return A.map((a, i) => ({ v: [0, 0, a, 1], u: [0, 1, B[i], 0] }));
}

/** SSP(s, 2), after Ketcheson, 2008. */
export function secondOrderSsp(s: number): Form {
  return [...eulerSteps(s - 1, 1 / (s - 1)), { u: [1 / s, (s - 1) / s, 0, 1 / s] }];
}

/** SSP(n², 3), after Ketcheson, 2008. */
export function thirdOrderSsp(n: number): Form {
  const size = 1 / (n * n - n);
  const kept = (n - 1) / (2 * n - 1);
  return [
    ...eulerSteps(((n - 1) * (n - 2)) / 2, size),
    { v: [0, 1, 0, 0], u: [0, 1, 0, size] },
    ...eulerSteps(2 * n - 3, size),
    { u: [0, kept, 1 - kept, kept * size] },
    ...eulerSteps((n * (n - 1)) / 2, size),
  ];
}

export const SHU_OSHER_33: Form = [
  { u: [0, 1, 0, 1] },
  { u: [3 / 4, 1 / 4, 0, 1 / 4] },
  { u: [1 / 3, 2 / 3, 0, 2 / 3] },
];

export const SPITERI_RUUTH_54: Form = [
  { u: [0, 1, 0, 0.39175222657189] },
  { u: [0.444370493651235, 0.555629506348765, 0, 0.368410593050371] },
  {
    v: [0, 0.517231671970585, 0, 0],
    u: [0.620101851488403, 0.379898148511597, 0, 0.251891774271694],
  },
  {
    v: [0, 0.096059710526146, 1, 0.06369246866629],
    u: [0.178079954393132, 0.821920045606868, 0, 0.544974750228521],
  },
  { u: [0, 0.386708617503269, 1, 0.226007483236906] },
];

export const KETCHESON_10_4: Form = [
  ...eulerSteps(4, 1 / 6),
  { v: [1 / 25, 9 / 25, 0, 3 / 50], u: [3 / 5, 2 / 5, 0, 1 / 15] },
  ...eulerSteps(4, 1 / 6),
  { u: [0, 3 / 5, 1, 1 / 10] },
];
