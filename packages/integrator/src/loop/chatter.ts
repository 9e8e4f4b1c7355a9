import type { StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';

/** How many tolerances ahead the discontinuity is looked for. */
const REACH: number = 100;
/** A change that survives so many halvings of its interval is a jump, and not a steep slope. */
const HALVINGS: number = 30;

/**
 * Looks for a discontinuity of the right-hand side that the solution is pushed into from both
 * sides, as by dry friction or an ideal relay. Returns the component whose derivative jumps most.
 * @param h The size of a recent step.
 * @param scratch Vectors to work in. It adds those that it needs.
 */
export function findChatter<V>(
  { space, rhs, weights }: StepperContext<V>,
  t: number,
  h: number,
  y: V,
  scratch: V[],
): number | undefined {
  while (scratch.length < 6) scratch.push(space.create());
  const [slope, far, low, high, middle, work] = scratch;
  const distance = (a: V, b: V): number => {
    space.linearSum(work, 1, a, -1, b);
    return space.norm(work, weights);
  };
  const ahead = (s: number, out: V): void => {
    space.linearSum(work, 1, y, s, slope);
    rhs(t + s, work, out);
  };
  rhs(t, y, slope);
  const crossingTime = (REACH * Math.sqrt(space.globalLength)) / space.norm(slope, weights);
  const reach = Math.sign(h) * Math.min(Math.max(4 * Math.abs(h), crossingTime), 1e6 * Math.abs(h));
  ahead(reach, far);
  const jump = distance(far, slope);
  if (!(jump > 0 && jump < Infinity)) return undefined;

  let [from, to] = [0, reach];
  space.copy(low, slope);
  space.copy(high, far);
  for (let k = 0; k < HALVINGS; k++) {
    const half = (from + to) / 2;
    ahead(half, middle);
    const [first, second] = [distance(middle, low), distance(high, middle)];
    if (!(Math.max(first, second) > jump / 4)) return undefined;
    if (first >= second) to = half;
    else from = half;
    space.copy(first >= second ? high : low, middle);
  }

  // From just beyond the jump, the slope of the far side must lead back across it.
  space.linearSum(work, 1, y, to, slope);
  space.linearSum(work, 1, work, reach, far);
  rhs(t + to + reach, work, middle);
  if (!(distance(middle, far) > jump / 4)) return undefined;
  space.linearSum(work, 1, far, -1, slope);
  space.multiply(work, work, weights);
  const jumps = toArray(space, work).map(Math.abs);
  return jumps.reduce((largest, size, i) => (size > jumps[largest] ? i : largest), 0);
}
