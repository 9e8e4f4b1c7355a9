/** What a time may gather when it is summed from a few thousand equal steps. */
const ROUNDINGS: number = 512;

/** The neighbouring double of `t`, or the one after that, in the given direction. */
export function nudge(t: number, direction: number): number {
  return t + direction * Math.max(Math.abs(t) * Number.EPSILON, Number.MIN_VALUE);
}

/** The step from `t` to `end`, cut by a rounding error if t + h would otherwise pass `end`. */
export function stepTo(t: number, end: number): number {
  const h = end - t;
  const passes = h > 0 ? t + h > end : t + h < end;
  return passes ? h * (1 - Number.EPSILON) : h;
}

/** The distance below which two times of a step of size `h` near `t` count as one. */
export function timeResolution(t: number, h: number): number {
  return 4 * Number.EPSILON * (Math.abs(t) + Math.abs(h));
}

/** The index of the first of the increasing `values` that is greater than `x`. */
export function indexAfter(values: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * `t` if it lies between `a` and `b`; the end that it misses by rounding errors alone, as 3 × 0.1
 * misses 0.3; or else `undefined`.
 */
export function timeWithin(t: number, a: number, b: number): number | undefined {
  const nearest = Math.min(Math.max(t, Math.min(a, b)), Math.max(a, b));
  const span = Math.abs(b - a);
  const scale = span < Infinity ? Math.max(Math.abs(t), span) : Math.abs(t);
  // Far from t = 0, that many roundings could be a good part of the span.
  const slack = Math.min(ROUNDINGS * Number.EPSILON * scale, 1e-6 * span + timeResolution(t, 0));
  return Math.abs(t - nearest) <= slack ? nearest : undefined;
}
