import { realStabilityLimit } from '@gnomon-ode/tableaus';
import type { ExplicitPlan } from './plan.js';

/**
 * Two states at one time differ mostly along the dominant eigenvector, so the quotient of the
 * differences of their slopes and of themselves estimates its eigenvalue (Shampine, 1977).
 * The weights are for y, the stage derivatives and, if `usesEndSlope`, f at the new solution.
 */
export interface StiffnessProbe {
  readonly slopeGap: Float64Array;
  /** Divided by h, and multiplied by the real stability limit. */
  readonly stateGap: Float64Array;
  readonly usesEndSlope: boolean;
}

const probes: WeakMap<ExplicitPlan, StiffnessProbe | null> = new WeakMap();

function findProbe(plan: ExplicitPlan): StiffnessProbe | null {
  const rows = plan.endsOnLastStage ? plan.A : [...plan.A, plan.b];
  const atEnd = rows.flatMap((_, i) => ((plan.c[i] ?? 1) === 1 ? [i] : []));
  if (atEnd.length < 2) return null;
  const [first, second] = atEnd.slice(-2);
  const { A, b, c } = plan.table;
  const limit = realStabilityLimit({ A, b, c });
  const slopeGap = new Float64Array(rows.length + 1);
  const stateGap = new Float64Array(rows.length + 1);
  slopeGap[first + 1] = -1;
  slopeGap[second + 1] = 1;
  rows[second].forEach((a, j) => (stateGap[j + 1] = limit * (a - rows[first][j])));
  return { slopeGap, stateGap, usesEndSlope: second === plan.stages };
}

export function stiffnessProbe(plan: ExplicitPlan): StiffnessProbe | null {
  if (!probes.has(plan)) probes.set(plan, findProbe(plan));
  return probes.get(plan) ?? null;
}
