import type { Rows, RungeKuttaTable } from '@gnomon-ode/tableaus';
import { readCoupling } from '@gnomon-ode/tableaus/internal';
import { weightsOf, type Plan, type Stage, type Weight } from '../plan.js';
import { couplingPlan } from './coupling.js';

/** The generalised MIS form of Wensch, Knoth and Galant (2009). Row i has i entries. */
export interface ExtendedMisTable {
  readonly alpha: Rows;
  readonly beta: Rows;
  readonly gamma: Rows;
}

/** RMIS weighs the whole right side at the MIS stages. The MIS solution is its embedding. */
export function relaxedMisPlan({ A, b, c }: RungeKuttaTable): Plan {
  const index = b.length;
  const mis = couplingPlan(readCoupling({ outer: { A, b, c } })).stages;
  const correction = [...weightsOf('explicit', b), ...weightsOf('fast', b)];
  const stages: Stage[] = [
    ...mis.slice(0, index - 1),
    { ...(mis[index - 1] ?? { index, c: 1 }), embedded: true },
    { index, c: 1, restarts: true, correction },
  ];
  return { slow: 'explicit', stages };
}

function dot(row: readonly number[], values: readonly number[]): number {
  return row.reduce((sum, entry, j) => sum + entry * values[j], 0);
}

/** Stage i is integrated over the length dᵢH, while the fast term's clock runs from c̃ᵢ to cᵢ. */
export function extendedMisPlan({ alpha, beta, gamma }: ExtendedMisTable): Plan {
  const c = [0];
  const stages: Stage[] = [];
  for (let index = 1; index < beta.length; index++) {
    const length = beta[index].reduce((sum, entry) => sum + entry, 0);
    const start = dot(alpha[index], c);
    c[index] = index === beta.length - 1 ? 1 : length + start + dot(gamma[index], c);
    // The increment of stage 0 is zero.
    const increments = (row: readonly number[], scale: number): Weight[] =>
      weightsOf('increment', row, scale).slice(1);
    const forcing = [
      [...increments(gamma[index], 1 / length), ...weightsOf('explicit', beta[index], 1 / length)],
    ];
    const leg = { from: 0, to: length, forcing, clock: [start, c[index]] as const };
    stages.push({ index, c: c[index], restarts: true, shift: increments(alpha[index], 1), leg });
  }
  return { slow: 'explicit', stages };
}
