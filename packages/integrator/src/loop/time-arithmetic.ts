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
