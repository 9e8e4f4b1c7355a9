import type { StageOptions } from '@gnomon-ode/core';
import { StageCount } from '../stage-count.js';
import { ROCK2_MAX_STAGES, rockInterval } from './coefficients.js';

/** Heun's third-order method is stable on the imaginary axis up to here. */
export const ADVECTIVE_LIMIT: number = Math.sqrt(3);
/** Its real interval, which narrows to `NARROW_INTERVAL` at the advective limit. */
const HEUN_INTERVAL: number = 2.5;
const NARROW_INTERVAL: number = 1.6;
const NARROWING: number = (HEUN_INTERVAL - NARROW_INTERVAL) / ADVECTIVE_LIMIT;
/** Three stages of ROCK2 do not reach the advective limit. */
const THREE_STAGE_ADVECTIVE_LIMIT: number = 1.6;

/** The longest step of one stage, given the radii, with a margin for rounding. */
export function longestSingleStage(diffusion: number, advection: number): number {
  return (0.99 * HEUN_INTERVAL) / (diffusion + NARROWING * advection);
}

function isDamped(variant: StageOptions['variant'], coupled: boolean): boolean {
  return variant === 'balanced' ? coupled : variant === 'damped';
}

/** The stage count of a PIROCK step: 3 to 200, or 1 if Heun's method can take the diffusion too. */
export class RockStages {
  readonly damped: boolean;
  private readonly count: StageCount;

  /** @param coupled Whether there is more than diffusion. */
  constructor(
    options: StageOptions | undefined,
    singleStage: boolean,
    private readonly coupled: boolean,
  ) {
    const damped = isDamped(options?.variant ?? 'balanced', coupled);
    this.damped = damped;
    this.count = new StageCount(
      {
        ...(singleStage ? { least: 1, missing: 2 } : { least: 3 }),
        most: ROCK2_MAX_STAGES,
        usualMost: ROCK2_MAX_STAGES,
        interval: (stages) => (stages < 3 ? HEUN_INTERVAL : rockInterval(stages, damped)),
      },
      options,
    );
  }

  /** The longest step that the diffusion allows, given the radii of both. */
  longestStep(diffusion: number, advection: number): number {
    const { count } = this;
    return count.most === 1
      ? longestSingleStage(diffusion, advection)
      : count.longestStep(diffusion);
  }

  /** For |h| times each radius. It is 0 if no stage count is stable. */
  choose(diffusion: number, advection: number): number {
    const { count } = this;
    const interval = Math.max(HEUN_INTERVAL - NARROWING * advection, NARROW_INTERVAL);
    if (count.least === 1 && diffusion <= interval) return 1;
    if (count.most === 1) return 0;
    // The plain variant's last stage would lie beyond the end of a step of three stages.
    const avoidThree = advection > THREE_STAGE_ADVECTIVE_LIMIT || (this.coupled && !this.damped);
    return count.choose(diffusion, avoidThree ? 4 : 3);
  }
}
