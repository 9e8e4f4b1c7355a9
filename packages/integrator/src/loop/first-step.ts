import type { StepperContext } from '@gnomon-ode/core';

/**
 * The magnitude of a first step for an error estimate of this order. An Euler probe, which stays
 * inside the span, gives y''; higher derivatives are taken to grow at the rate y'' / y'. Only
 * ratios of times enter, so the result scales with the problem.
 */
export function estimateFirstStep<V>(
  { space, rhs, weights }: StepperContext<V>,
  order: number,
  t: number,
  y: V,
  tEnd: number,
  [slope, probe]: readonly [V, V],
): number {
  const span = Math.abs(tEnd - t);
  rhs(t, y, slope);
  const speed = space.norm(slope, weights);
  if (!Number.isFinite(speed)) return 1e-6 * span;

  const size = Math.max(space.norm(y, weights), 100);
  const natural = speed > 0 ? (0.01 * size) / speed : 1e-6 * span;
  const reach = Math.min(natural, 0.01 * span);
  const h = tEnd > t ? reach : -reach;
  space.linearSum(probe, 1, y, h, slope);
  rhs(t + h, probe, slope);
  // The first slope is recovered from the probe, which saves a vector.
  space.linearSum(probe, 1, probe, -1, y);
  space.linearSum(slope, h, slope, -1, probe);
  // The changes of y over the probe, of first and of second order.
  const drift = speed * reach;
  const bend = space.norm(slope, weights);
  if (!Number.isFinite(bend)) return 0.01 * reach;

  const forEuler = 1 / Math.sqrt(bend);
  const forOrder = drift > 0 ? ((drift / bend) ** order / drift) ** (1 / (order + 1)) : 0;
  return reach * Math.min(100, 0.8 * Math.max(forEuler, forOrder));
}
