import type { MerkTable, TableDescription } from '@gnomon-ode/tableaus';
import { weightsOf, type Plan, type Stage, type Weight } from '../plan.js';

/** A MERB method follows from its nodes (Luan, Chinomona and Reynolds, 2021). */
export interface MerbNodes extends TableDescription {
  readonly family: 'merb';
  readonly c: readonly number[];
  /** Stages that share one fast solve, each group in order of increasing c. */
  readonly groups: readonly (readonly number[])[];
}

/** One fast solve from y that pauses at each member. One beyond `c` is the embedding, at 1. */
function groupStages(
  c: readonly number[],
  members: readonly number[],
  forcing: Weight[][],
): Stage[] {
  return members.map((index, place) => {
    const first = place === 0;
    const to = c[index] ?? 1;
    const leg = {
      from: first ? 0 : c[members[place - 1]],
      to,
      forcing: first ? forcing : undefined,
    };
    return { index, c: to, restarts: first, leg, embedded: index >= c.length };
  });
}

export function merkPlan({ c, w, wEmbedded, groups }: MerkTable): Plan {
  const stages = groups.flatMap((members) => {
    const rows = members[0] < c.length ? w.map((matrix) => matrix[members[0]]) : (wEmbedded ?? []);
    return groupStages(
      c,
      members,
      rows.map((row) => weightsOf('explicit', row)),
    );
  });
  return { slow: 'explicit', stages, continuous: true };
}

/** f + x H ∂f/∂t + Σ ℓⱼ(x) Dⱼ, where ℓⱼ is 1 at cⱼ, and 0 at the other nodes and twice at 0. */
function merbForcing(c: readonly number[], known: readonly number[]): Weight[][] {
  const powers: Weight[][] = [weightsOf('explicit', [1]), weightsOf('rate', [1])];
  for (const stage of known) {
    let basis = [0, 0, c[stage] ** -2];
    for (const other of known.filter((each) => each !== stage)) {
      const before = basis;
      basis = [...before, 0].map(
        (value, k) => ((before[k - 1] ?? 0) - c[other] * value) / (c[stage] - c[other]),
      );
    }
    basis.forEach((weight, k) => (powers[k] ??= []).push({ kind: 'remainder', stage, weight }));
  }
  return powers;
}

/** The embedding carries the last group's solve on to the end of the step. */
export function merbPlan({ c, groups }: MerbNodes): Plan {
  const last = c.length;
  const nodes = [...c, 1];
  const solves = groups.map((group, i) => (i === groups.length - 1 ? [...group, last + 1] : group));
  const stages = [...solves, [last]].flatMap((members, i) =>
    groupStages(nodes, members, merbForcing(c, groups[i - 1] ?? [])),
  );
  return { slow: 'linearized', stages, continuous: true };
}
