/** Arithmetic on what generated code is made of: JavaScript text, or the values of a kernel. */
export interface Arithmetic<T> {
  add(a: T | number, b: T | number): T;
  mul(a: T | number, b: T | number): T;
}

function weightedSum<T>(
  on: Arithmetic<T>,
  row: readonly number[],
  slope: (stage: number) => T,
): T | number {
  const terms = row.flatMap((a, j) => (a === 0 ? [] : [on.mul(Number(a), slope(j))]));
  return terms.length === 0 ? 0 : terms.reduce((sum, term) => on.add(sum, term));
}

/** One entry of y + h Σ row[j] k[j], over the first `count` stages. */
export function stageEntry<T>(
  on: Arithmetic<T>,
  row: ArrayLike<number>,
  count: number,
  h: T,
  y: T,
  slope: (stage: number) => T,
): T {
  const older = on.add(y, on.mul(h, weightedSum(on, Array.from(row).slice(0, count - 1), slope)));
  // The newest slope comes last, so that the rest is summed while the processor still waits for it.
  return row[count - 1]
    ? on.add(older, on.mul(on.mul(h, Number(row[count - 1])), slope(count - 1)))
    : older;
}

/** One entry of h Σ row[j] k[j], times its weight. */
export function errorEntry<T>(
  on: Arithmetic<T>,
  row: ArrayLike<number>,
  h: T,
  weight: T,
  slope: (stage: number) => T,
): T {
  return on.mul(weightedSum(on, Array.from(row), slope), on.mul(h, weight));
}
