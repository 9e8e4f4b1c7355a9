import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { dot } from '../arithmetic.js';
import { parseTable } from '../order/check-order.js';
import { DEFAULT_TOLERANCE } from '../order/conditions.js';
import { colouredOrder, ElementaryWeights } from '../order/elementary-weights.js';
import { monotonicityRadius } from './monotonicity.js';
import { additiveKind, chosenWeights, rungeKuttaKind } from '../families/runge-kutta.js';
import { withoutUnusedStages, type StabilityFunction } from './stability-function.js';
import { analyseRegion, stableReach, type StabilityAnalysis } from './stability-region.js';
import type { AdditiveTable, RungeKuttaTable } from '../tables.js';

/** Which of a table's two solutions to analyse. */
export interface AnalysisOptions {
  /** Take `bEmbedded` in place of `b`. Default false. */
  readonly embedded?: boolean;
}

function wantsEmbedded(options: AnalysisOptions): boolean {
  check.fields({ embedded: check.boolean })(options, 'options');
  return options.embedded ?? false;
}

/** A Butcher table alone, or the halves of a pair. */
function butcherTables(value: object): RungeKuttaTable[] {
  const { kind, table } = parseTable(value, 'table');
  if (kind === rungeKuttaKind) return [table as RungeKuttaTable];
  if (kind !== additiveKind) {
    throw new InputError('table', `this analysis is for Butcher tables, not ${kind.name} ones.`);
  }
  const { explicit, implicit } = table as AdditiveTable;
  return [explicit, implicit];
}

/** The stability function of a table or a method. That of a pair is its implicit half's. */
export function stabilityFunction(table: object, options: AnalysisOptions = {}): StabilityFunction {
  const parsed = parseTable(table, 'table');
  const R = parsed.kind.stability?.(parsed.table, wantsEmbedded(options));
  if (R === undefined) {
    throw new InputError('table', `a ${parsed.kind.name} table has no stability function.`);
  }
  if ([...R.numerator, ...R.denominator].every(Number.isFinite)) return R;
  throw new InputError('table', 'its entries are so large that its stability function overflows.');
}

/** A-, L- and A(α)-stability, and the stability limits on both axes. */
export function analyseStability(table: object, options: AnalysisOptions = {}): StabilityAnalysis {
  return analyseRegion(stabilityFunction(table, options));
}

/** The largest x for which hλ anywhere in [−x, 0] is stable. It may be `Infinity`. */
export function realStabilityLimit(table: object): number {
  return stableReach(stabilityFunction(table), 0);
}

/** The largest q for which every stage, and the step, integrates polynomials of degree q − 1. */
export function stageOrder(table: object): number {
  const parts = butcherTables(table);
  const holds = (q: number): boolean =>
    parts.every(({ A, b, c }) => {
      const powers = c.map((node) => node ** (q - 1));
      const residual = (row: readonly number[], i: number): number =>
        Math.abs(q * dot(row, powers) - (c[i] ?? 1) ** q);
      return [...A, b].every((row, i) => residual(row, i) <= DEFAULT_TOLERANCE);
    });
  let order = 0;
  while (order <= parts[0].b.length && holds(order + 1)) order++;
  return order;
}

/**
 * The principal error constant: the 2-norm, over the trees of the first order that the table
 * misses, of each residual divided by the tree's symmetry (Dormand and Prince, 1980).
 */
export function errorConstant(table: object, options: AnalysisOptions = {}): number {
  const embedded = wantsEmbedded(options);
  const parts = butcherTables(table).map((part) => ({
    A: part.A,
    b: chosenWeights(part, embedded),
    c: part.c,
  }));
  const { order } = colouredOrder(parts, [], {}, DEFAULT_TOLERANCE);
  const weights = new ElementaryWeights(parts, DEFAULT_TOLERANCE);
  let squares = 0;
  for (const tree of weights.trees(order + 1)) {
    const residual = dot(parts[tree.colour].b, weights.of(tree)) - 1 / tree.density;
    squares += (residual / tree.symmetry) ** 2;
  }
  return Math.sqrt(squares);
}

/**
 * The SSP coefficient: steps up to this multiple of forward Euler's keep any convex bound that
 * forward Euler keeps. It is 0 for most tables, and `Infinity` for backward Euler.
 */
export function sspCoefficient(table: object, options: AnalysisOptions = {}): number {
  const parts = butcherTables(table);
  if (parts.length > 1) {
    throw new InputError('table', 'a pair has no one SSP coefficient. Pass one of its halves.');
  }
  const { A, b } = withoutUnusedStages(parts[0].A, chosenWeights(parts[0], wantsEmbedded(options)));
  return monotonicityRadius(A, b);
}
