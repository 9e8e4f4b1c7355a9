import type { StagePass } from '@gnomon-ode/core';
import { butcherPlan, type ButcherPlan } from '@gnomon-ode/tableaus';
import type { ExplicitTable } from './explicit-table.js';
import type { SmallKernels } from './small-kernel.js';

/** A table, with what its steppers need worked out once. */
export interface ExplicitPlan extends ButcherPlan {
  readonly table: ExplicitTable;
  readonly errorOrder: number | undefined;
  /** The least and the greatest abscissa. */
  readonly timeRange: readonly [number, number];
  /** A step's combinations, without and with the error estimate; see `stagePasses`. */
  readonly passes: readonly [readonly StagePass[], readonly StagePass[]];
  /** Generated code, by the size of the system and by whether it estimates the error. */
  readonly kernels: (SmallKernels | undefined)[];
}

/** The state of each stage after the first; then the solution and the error; then the coarse error. */
function stagePasses(
  plan: ButcherPlan,
  error?: ArrayLike<number>,
  coarse?: ArrayLike<number>,
): StagePass[] {
  const stored = plan.endsOnLastStage ? undefined : plan.b;
  return [
    ...plan.A.slice(1).map((row) => ({ stored: row })),
    ...(stored || error ? [{ stored, measured: error }] : []),
    ...(coarse ? [{ measured: coarse }] : []),
  ];
}

export function explicitPlan(table: ExplicitTable): ExplicitPlan {
  const { order, embeddedOrder } = table;
  const butcher = butcherPlan(table);
  const embedded = table.coarseError ? order - 1 : Math.min(order, embeddedOrder ?? 0);
  return {
    ...butcher,
    table,
    errorOrder: butcher.errorWeights && embeddedOrder !== null ? embedded : undefined,
    passes: [stagePasses(butcher), stagePasses(butcher, butcher.errorWeights, table.coarseError)],
    kernels: [],
    timeRange: [Math.min(...butcher.c), Math.max(...butcher.c)],
  };
}

/** The error measure from the embedded estimate and the cruder one. */
export function sharpenedError(embedded: number, coarse: number): number {
  if (embedded === 0) return 0;
  return embedded / Math.sqrt(1 + 0.01 * (coarse / embedded) ** 2);
}
