import type {
  Archive,
  InnerIntegrator,
  RunOptions,
  StepperContext,
  Tolerance,
} from '@gnomon-ode/core';

/** The smallest relative error that a fast step is held to: doubles give little more. */
const MIN_RTOL: number = 1e-14;
/**
 * The slow estimate is the difference of two fast solves, so these get at most this share of the
 * tolerance. With all of it, their noise can hold H at the fast method's limit of stability.
 */
const FAST_SHARE: number = 0.3;
/** With these, the weights of a vector are its reciprocals. */
const RECIPROCAL = { rtol: 1, atol: 0 } as const;

/** Sets the tolerances of a fast integrator to a multiple of the user's, or of the slow ones. */
export class FastTolerance<V> {
  /** The multiple that was last asked for. */
  factor: number = 1;
  private leastFactor: number = 0;
  private readonly share: number;
  private readonly givenAtol: number | V | undefined;
  /** The tolerances that the option `errorWeights` amounts to, at the start of the slow step. */
  private readonly weighted: Tolerance<V> | undefined;
  private scaledAtol: V | undefined = undefined;

  /** @param embed Whether the slow error is estimated. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly inner: InnerIntegrator<V>,
    embed: boolean,
  ) {
    const { fast } = context.options;
    this.share = embed && fast?.rtol === undefined ? FAST_SHARE : 1;
    this.givenAtol = fast?.atol === undefined ? undefined : inner.tolerance.atol;
    const inherits =
      (context.options as RunOptions<V>).errorWeights && (fast?.rtol ?? fast?.atol) === undefined;
    this.weighted = inherits ? { rtol: 0, atol: context.space.create() } : undefined;
  }

  /** Begins a slow step from `y`, whose rounding bounds the factor even if `rtol` is 0. */
  start(y: V, factor: number): void {
    const { space, weights } = this.context;
    if (this.weighted) space.errorWeights(this.weighted.atol as V, weights, weights, RECIPROCAL);
    this.leastFactor = Math.min(MIN_RTOL * space.norm(y, weights), 1);
    this.scale(factor);
  }

  scale(factor: number): void {
    const { context, inner, givenAtol, leastFactor } = this;
    // This level's own tolerances change if it is the fast scale of another under H-Tol.
    const slow = this.weighted ?? context.tolerance;
    const rtol = context.options.fast?.rtol ?? slow.rtol;
    const atol = givenAtol ?? slow.atol;
    const shared = Math.min(factor, this.share);
    const atolFactor = Math.max(givenAtol === undefined ? shared : factor, leastFactor);
    this.factor = factor;
    inner.tolerance.rtol = Math.max(rtol * shared, Math.min(rtol, MIN_RTOL));
    if (typeof atol === 'number') inner.tolerance.atol = atolFactor * atol;
    else {
      inner.tolerance.atol = this.scaledAtol ??= context.space.create();
      context.space.linearSum(this.scaledAtol, atolFactor, atol, 0, atol);
    }
  }

  /** The output of the last step is integrated with these tolerances. */
  persist(archive: Archive<V>): void {
    this.leastFactor = archive.number('leastFactor', this.leastFactor);
    this.factor = archive.number('factor', this.factor);
    if (this.weighted) archive.vector('weighted', this.weighted.atol as V);
    if (archive.restoring) this.scale(this.factor);
  }
}
