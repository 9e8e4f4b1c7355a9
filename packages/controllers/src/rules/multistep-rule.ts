import { floorError, usesOwnRule, type RuleContext } from './limits.js';

/** Steps aim at this share of the tolerance. */
const TARGET: number = 0.2;
/** The safety factor on a controller that the user has chosen. */
const SAFETY: number = 0.8;
const MIN_SHRINK: number = 0.1;
/** Between these ratios the step stays as it is, which keeps the LU factors and a smooth history. */
const KEEP_FROM: number = 0.92;
const KEEP_TO: number = 1.4;

/** Step-size ratios for a multistep method, which compares them between orders. */
export class MultistepRule {
  private readonly own: boolean;
  private readonly safety: number | undefined;
  private readonly minShrink: number;

  constructor(private readonly context: RuleContext) {
    const given = context.options.stepControl;
    this.own = usesOwnRule(context);
    this.safety = given?.safety ?? (this.own ? undefined : SAFETY);
    this.minShrink = given?.minShrink ?? MIN_SHRINK;
  }

  /** The ratio that the error estimate at this order allows, before limits. */
  ratioFor(h: number, error: number, order: number): number {
    const { controller } = this.context;
    if (this.safety === undefined) return controller.propose(h, floorError(error) / TARGET, order);
    // A controller with a memory must be given the errors that the loop gave it.
    return this.safety * controller.propose(h, floorError(error), order);
  }

  /** @param stableGrowth The growth beyond which the present order loses its stability. */
  afterAcceptance(ratio: number, stableGrowth: number): number {
    const limit = this.context.progress.retryAfter === undefined ? stableGrowth : 1;
    const limited = Math.max(this.minShrink, Math.min(ratio, limit));
    return this.own && limited >= KEEP_FROM && limited <= KEEP_TO ? 1 : limited;
  }

  /** @param failures The attempts at this step that have failed, this one included. */
  afterRejection(ratio: number, failures: number): number {
    return Math.max(this.minShrink, Math.min(ratio, failures > 1 ? 0.3 : 0.85));
  }
}
