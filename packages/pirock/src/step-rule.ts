import { PredictiveRule, type PredictiveTuning } from '@gnomon-ode/controllers/internal';
import type { StepperContext } from '@gnomon-ode/core';

const TUNING: PredictiveTuning = {
  safety: 0.8,
  minShrink: 0.1,
  maxGrowth: 2,
  firstGrowth: 5,
  trendFloor: 0,
  trendAfterRetry: false,
};
const CAUTION_AFTER_REJECTION: number = 0.8;

/** The step-size rule of ROCK2 (Abdulle and Medovikov 2001), for an estimate that is O(h²). */
export class StepRule<V> extends PredictiveRule {
  constructor(context: StepperContext<V>) {
    super(context, 1, TUNING);
  }

  override ratio(h: number, error: number, accepted: boolean): number | undefined {
    return super.ratio(h, error, accepted, accepted ? 1 : CAUTION_AFTER_REJECTION);
  }
}
