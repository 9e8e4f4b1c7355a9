import { endEstimate, switchWeights } from '@gnomon-ode/tableaus/internal';
import { scaled, weightsOf, type Stage, type ValueKind, type Weight } from './plan.js';

/** The slow terms' share of (z − y) / H: the Runge-Kutta method that is left without a fast term. */
export interface BaseTable {
  /** By stage. The last is the solution. */
  readonly rows: readonly (readonly Weight[])[];
  readonly embedded: readonly Weight[];
}

export function baseTable(stages: readonly Stage[]): BaseTable {
  const rows: Weight[][] = [[]];
  const slowPart = (weights: readonly Weight[]): Weight[] =>
    weights.flatMap((each) => {
      if (each.kind === 'increment') return scaled(rows[each.stage], each.weight);
      return each.kind === 'fast' || each.weight === 0 ? [] : [each];
    });
  let previous: Weight[] = [];
  let embedded: Weight[] = [];
  let solve = { start: previous, from: 0, forcing: [] as readonly (readonly Weight[])[] };
  for (const stage of stages) {
    const { index, shift = [], leg, correction = [], gamma = 0 } = stage;
    let row = [...(stage.restarts ? [] : previous), ...slowPart(shift)];
    if (leg?.forcing) solve = { start: row, from: leg.from, forcing: leg.forcing };
    if (leg) {
      const length = leg.to - solve.from;
      const integral = solve.forcing.flatMap((sum, k) => scaled(sum, length ** (k + 1) / (k + 1)));
      row = [...solve.start, ...slowPart(integral)];
    }
    row = [...row, ...slowPart([...correction, { kind: 'implicit', stage: index, weight: gamma }])];
    if (stage.embedded) embedded = row;
    else rows[index] = previous = row;
  }
  return { rows, embedded };
}

/** The weights of one kind of value, with an entry for each stage. */
function dense(weights: readonly Weight[], kind: ValueKind, stages: number): number[] {
  const row = Array.from({ length: stages }, () => 0);
  for (const each of weights) if (each.kind === kind) row[each.stage] += each.weight;
  return row;
}

/**
 * A second estimate from the implicit term at every stage before the new state. There is none if
 * the embedding already sees a switch in that term anywhere in the step. It is one order below the
 * embedding, since the stages of such a table allow no other estimate of the same order.
 * @param kinds The slow terms that the problem has.
 */
export function implicitSwitch(
  { rows, embedded }: BaseTable,
  kinds: readonly ValueKind[],
  errorOrder: number,
): Weight[] | undefined {
  const last = rows.length - 1;
  const weights = switchWeights(
    kinds.map((kind) => rows.slice(0, last).map((row) => dense(row, kind, rows.length))),
    dense([...rows[last], ...scaled(embedded, -1)], 'implicit', rows.length),
    errorOrder - 1,
  );
  return weights && weightsOf('implicit', weights);
}

/**
 * The explicit term at the new state, extrapolated from its values at the stages. There is none if
 * the embedding already sees the new state.
 * @param kinds The slow terms that the problem has, the explicit one first.
 * @param isKnown Whether the step takes the explicit term at a stage.
 */
export function endPrediction(
  { rows, embedded }: BaseTable,
  kinds: readonly ValueKind[],
  errorOrder: number,
  isKnown: (stage: number) => boolean,
): Weight[] | undefined {
  const last = rows.length - 1;
  const estimate = endEstimate(
    kinds.map((kind) => rows.map((row) => dense(row, kind, rows.length))),
    dense([...rows[last], ...scaled(embedded, -1)], 'explicit', rows.length),
    errorOrder,
    (stage) => stage === last || isKnown(stage),
  );
  const weights = estimate?.weights;
  return weights && weightsOf('explicit', weights.slice(0, last), -1 / weights[last]);
}
