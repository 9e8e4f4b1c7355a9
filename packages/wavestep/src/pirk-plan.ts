import {
  oscillatorStability,
  realStabilityLimit,
  type Described,
  type PirkTable,
} from '@gnomon-ode/tableaus';
import { endEstimate } from '@gnomon-ode/tableaus/internal';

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
  /** The weights of a second error estimate, if the table's own does not see the new state. */
  readonly endWeights: readonly number[] | undefined;
  private known: StabilityLimits | undefined = undefined;

  constructor(readonly table: Described<PirkTable>) {
    const { a, aTilde, estimate, embeddedOrder } = table;
    const agrees = (i: number, j: number): boolean => (a[i][j] ?? 0) === (aTilde[i][j] ?? 0);
    this.explicit = a.every((_row, i) => a.every((_column, j) => agrees(i, j)));
    this.endWeights =
      estimate && embeddedOrder !== null
        ? (
            endEstimate([a, aTilde], estimate.dTilde, embeddedOrder) ??
            endEstimate([a, aTilde], estimate.d, embeddedOrder)
          )?.weights
        : undefined;
  }

  get limits(): StabilityLimits {
    return (this.known ??= {
      wave: oscillatorStability(this.table).limit || Infinity,
      decay: realStabilityLimit(this.table),
    });
  }
}
