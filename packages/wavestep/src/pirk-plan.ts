import {
  oscillatorStability,
  realStabilityLimit,
  type Described,
  type PirkTable,
} from '@gnomon-ode/tableaus';

/** The largest stable steps of a table. */
export interface StabilityLimits {
  /** Of ωh, for an oscillation. Infinite if no step is stable: only the error test can help then. */
  readonly wave: number;
  /** Of |λ|h, for a decay. */
  readonly decay: number;
}

/** What all runs of one PIRK table share. */
export class PirkPlan {
  /** True if the force is treated like any other term, so that any problem will do. */
  readonly explicit: boolean;
  private known: StabilityLimits | undefined = undefined;

  constructor(readonly table: Described<PirkTable>) {
    const { a, aTilde } = table;
    const agrees = (i: number, j: number): boolean => (a[i][j] ?? 0) === (aTilde[i][j] ?? 0);
    this.explicit = a.every((_row, i) => a.every((_column, j) => agrees(i, j)));
  }

  get limits(): StabilityLimits {
    return (this.known ??= {
      wave: oscillatorStability(this.table).limit || Infinity,
      decay: realStabilityLimit(this.table),
    });
  }
}
