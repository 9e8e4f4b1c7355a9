import type { Archive, FastSubstepControl, MultirateAttempt } from '@gnomon-ode/core';
import { roughPower } from '../power.js';

/** The constants of an H-M controller of Fish and Reynolds (2023), one for each step it looks at. */
export interface SubstepGains {
  readonly slow: readonly number[];
  readonly fast: readonly number[];
  /** Carries on the trends of H and M. */
  readonly extrapolates?: boolean;
}

export const CONSTANT_GAINS: SubstepGains = { slow: [0.42], fast: [0.44] };

const SAFETY: number = 0.85;
const MAX_RATIO: number = 10;
const FIRST_SUBSTEPS: number = 10;
const MAX_SUBSTEPS: number = 10000;
/** Each scale may use this share of the tolerance. */
const SHARE: number = 0.5;
/** M does not rise beyond this multiple of what the error model asks for. */
const AMPLE: number = 2;
const LEAST_ERROR: number = 1e-6;
/** A fast error this large comes from an unstable fast step, and spoils the slow estimate too. */
const UNSTABLE_ERROR: number = 30;
/** Fast steps stay below this share of one that was unstable. The bound then slowly lifts. */
const STABLE_SHARE: number = 0.7;
const BOUND_GROWTH: number = 1.08;

function limited(ratio: number): number {
  return Math.min(Math.max(ratio, 1 / MAX_RATIO), MAX_RATIO);
}

/** Π ηⱼ^((−1)ʲ (k₁ + … + k_{q−j}) / (q order)), where ηⱼ is the allowed error over that j steps ago. */
function filtered(gains: readonly number[], room: Float64Array, order: number): number {
  const depth = gains.length;
  let product = 1;
  let sum = 0;
  for (let j = depth - 1; j >= 0; j--) {
    sum += gains[depth - 1 - j];
    product *= roughPower(room[j], (j % 2 === 0 ? sum : -sum) / (depth * order));
  }
  return product;
}

/** Chooses the slow step H and the number M of fast steps in it, from the errors of both scales. */
export class SubstepCount implements FastSubstepControl {
  readonly kind = 'substeps' as const;
  private count: number = FIRST_SUBSTEPS;
  /** The step that `count` was chosen for, or 0. */
  private plannedStep: number = 0;
  /** The longest fast step that is thought to be stable. */
  private bound: number = Infinity;
  /** Accepted steps in the history. */
  private known: number = 0;
  private lastStep: number = 0;
  private lastCount: number = 0;
  /** Allowed error over error: of the present attempt, and then of the accepted steps before it. */
  private readonly slowRoom: Float64Array = new Float64Array(3);
  private readonly fastRoom: Float64Array = new Float64Array(3);

  constructor(private readonly gains: SubstepGains) {}

  substeps(h: number, retry: boolean): number {
    // The loop may cut or restore a step to land on a time. The fast step then keeps its size.
    const share = retry || this.plannedStep === 0 ? 1 : h / this.plannedStep;
    if (Math.abs(share - 1) > 0.02) {
      this.count = Math.min(Math.ceil(this.count * share), MAX_SUBSTEPS);
    }
    return this.count;
  }

  update(attempt: Readonly<MultirateAttempt>): number {
    const { h, accepted, fastError, fastOrder, safety = SAFETY } = attempt;
    const { slowRoom, fastRoom, count } = this;
    const unstable = fastError > UNSTABLE_ERROR && attempt.slowError < UNSTABLE_ERROR * fastError;
    this.bound = unstable ? (STABLE_SHARE * h) / count : this.bound * BOUND_GROWTH;
    slowRoom[0] = unstable ? 1 : SHARE / Math.max(attempt.slowError, LEAST_ERROR);
    fastRoom[0] = SHARE / Math.max(fastError, LEAST_ERROR);
    const informed = accepted && this.known >= this.gains.slow.length - 1;
    const gains = informed ? this.gains : CONSTANT_GAINS;
    const stepTrend = gains.extrapolates ? h / this.lastStep : 1;
    const countTrend = gains.extrapolates ? count / this.lastCount : 1;

    // Growth that H is not allowed must not be paid for with more fast steps.
    const allowed = accepted ? Math.min(attempt.maxRatio, MAX_RATIO) : safety;
    const wanted = filtered(gains.slow, slowRoom, attempt.slowOrder);
    const growth = Math.min(wanted, allowed / (safety * stepTrend));
    let countRatio = safety * countTrend * roughPower(growth, (fastOrder + 1) / fastOrder);
    countRatio = limited(countRatio / filtered(gains.fast, fastRoom, fastOrder));
    if (!accepted && fastError > SHARE) countRatio = Math.max(countRatio, 1);

    // The gains answer a small fast error only in part, so a quickly growing H would inflate M.
    const stepRatio = safety * stepTrend * growth;
    const enough = stepRatio * roughPower(stepRatio / fastRoom[0], 1 / fastOrder);
    countRatio = Math.min(countRatio, Math.max(1, AMPLE * enough));
    const next = Math.ceil(Math.max(count * countRatio, (stepRatio * h) / this.bound));
    this.count = Math.min(next, MAX_SUBSTEPS);
    // At the cap on M, only a shorter H gives the fast step that is needed.
    const ratio = limited(stepRatio * (this.count / next));
    this.plannedStep = ratio * h;
    if (accepted) this.remember(h, count);
    return ratio;
  }

  reset(): void {
    this.count = FIRST_SUBSTEPS;
    this.plannedStep = this.known = 0;
    this.bound = Infinity;
  }

  persist(archive: Archive): void {
    this.count = archive.number('count', this.count);
    this.plannedStep = archive.number('plannedStep', this.plannedStep);
    this.bound = archive.number('bound', this.bound);
    this.known = archive.number('known', this.known);
    this.lastStep = archive.number('lastStep', this.lastStep);
    this.lastCount = archive.number('lastCount', this.lastCount);
    archive.array('slowRoom', this.slowRoom);
    archive.array('fastRoom', this.fastRoom);
  }

  private remember(h: number, count: number): void {
    this.slowRoom.copyWithin(1, 0);
    this.fastRoom.copyWithin(1, 0);
    this.lastStep = h;
    this.lastCount = count;
    if (this.known < 2) this.known++;
  }
}
