import type { RungeKuttaTable } from '../tables.js';

/** A Butcher table in the form that a stepper runs. */
export interface ButcherPlan {
  readonly stages: number;
  /** Square. */
  readonly A: readonly Float64Array[];
  readonly b: Float64Array;
  /** A value within rounding of 1 is 1, so that no stage looks past the end of the step. */
  readonly c: Float64Array;
  /** b less the embedded weights, if there are any. */
  readonly errorWeights: Float64Array | undefined;
  /** The last stage is the new solution, so its derivative is the next step's first. */
  readonly endsOnLastStage: boolean;
}

/** Copies a well-formed table into that form. */
export function butcherPlan(table: RungeKuttaTable): ButcherPlan {
  const { bEmbedded } = table;
  const stages = table.b.length;
  const b = Float64Array.from(table.b);
  const A = table.A.map((row) => b.map((_, j) => row[j] ?? 0));
  const c = Float64Array.from(table.c, (x) => (Math.abs(x - 1) < 1e-12 ? 1 : x));
  return {
    stages,
    A,
    b,
    c,
    errorWeights: bEmbedded ? b.map((x, j) => x - bEmbedded[j]) : undefined,
    endsOnLastStage: c[stages - 1] === 1 && A[stages - 1].every((x, j) => x === b[j]),
  };
}
