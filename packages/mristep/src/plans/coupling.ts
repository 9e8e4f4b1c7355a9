import type { Coupling, CouplingRow } from '@gnomon-ode/tableaus/internal';
import { scaled, weightsOf, type Plan, type Stage, type Weight } from '../plan.js';

/** The weights of the stages before `index`, for each power of the normalised time. */
function powersOf(
  kind: 'explicit' | 'implicit',
  rows: CouplingRow['omega'],
  index: number,
): Weight[][] {
  return rows.map((row) => weightsOf(kind, row.slice(0, index)));
}

function joined(first: Weight[][], second: Weight[][]): Weight[][] {
  const length = Math.max(first.length, second.length);
  return Array.from({ length }, (_, k) => [...(first[k] ?? []), ...(second[k] ?? [])]);
}

/** From powers of the time normalised to a leg of this length, to powers of time over H. */
function overLeg(powers: Weight[][], length: number): Weight[][] {
  return powers.map((weights, k) => scaled(weights, length ** -(k + 1)));
}

/** An MRI-GARK stage is a fast solve from the stage before or, at the same time, a slow update. */
function garkStage(c: readonly number[], index: number, { omega, gamma }: CouplingRow): Stage {
  const powers = joined(powersOf('explicit', omega, index), powersOf('implicit', gamma, index));
  const from = c[index - 1];
  const to = c[index];
  if (to > from) return { index, c: to, leg: { from, to, forcing: overLeg(powers, to - from) } };
  return {
    index,
    c: to,
    correction: powers.flatMap((weights, k) => scaled(weights, 1 / (k + 1))),
    gamma: gamma.reduce((sum, row, k) => sum + row[index] / (k + 1), 0),
  };
}

/** An IMEX-MRI-SR stage is a fast solve from y, and then a slow implicit update. */
function restartedStage(c: readonly number[], index: number, { omega, gamma }: CouplingRow): Stage {
  const powers = joined(powersOf('explicit', omega, index), powersOf('implicit', omega, index));
  return {
    index,
    c: c[index],
    restarts: true,
    leg: { from: 0, to: c[index], forcing: overLeg(powers, c[index]) },
    correction: weightsOf('implicit', gamma[0]?.slice(0, index)),
    gamma: gamma[0]?.[index] ?? 0,
  };
}

/** MIS, MRI-GARK, IMEX-MRI-GARK and IMEX-MRI-SR. */
export function couplingPlan({ c, rows, embeddedRow, restarts, slow }: Coupling): Plan {
  const stage = restarts ? restartedStage : garkStage;
  const stages = rows.slice(1).map((row, i) => stage(c, i + 1, row));
  if (embeddedRow) stages.splice(-1, 0, { ...stage(c, c.length - 1, embeddedRow), embedded: true });
  return { slow, stages };
}
