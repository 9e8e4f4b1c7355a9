import type {
  Archive,
  Interpolant,
  Method,
  MethodChoice,
  StepFailure,
  Stepper,
  StepperContext,
} from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { SampledInterpolant } from './sampled-interpolant.js';
import { missesAnEnd, SimpsonCheck } from './simpson-check.js';
import { SliverCheck } from './sliver-check.js';
import { createBaseStepper, describeChoice, Substeps } from './substeps.js';

/** The options of `stepDoubling`. */
export interface StepDoublingOptions {
  /**
   * Add the error estimate to the result, which gains an order. Default true. Turn it off to keep
   * the method's own stability, positivity or symplecticity.
   */
  readonly extrapolate?: boolean;
}

/** The other tables of `erk` have a stage at each end, as do the Rosenbrock methods. */
const SEE_BOTH_ENDS: readonly string[] = ['erk', 'rosenbrock'];

/** The check for a jump near an end of the step, where the method may take no slope. */
function createEndCheck<V>(
  context: StepperContext<V>,
  choice: MethodChoice,
  errorOrder: number,
): SimpsonCheck<V> | SliverCheck<V> | undefined {
  const method = context.resolveMethod(choice, context.terms);
  if (missesAnEnd(method)) return new SimpsonCheck(context, errorOrder);
  return SEE_BOTH_ENDS.includes(method.family) ? undefined : new SliverCheck(context, choice);
}

/** Each size of step has a stepper of its own, which keeps its factorisation or inner step size. */
class DoublingStepper<V> implements Stepper<V> {
  readonly order: number;
  readonly errorOrder: number;
  private readonly whole: Substeps<V>;
  private readonly halves: Substeps<V>;
  /** The results of the two halves and of the whole step. */
  private readonly results: V[];
  private readonly errorWeights: Float64Array;
  private readonly extrapolation: Float64Array;
  private readonly check: SimpsonCheck<V> | SliverCheck<V> | undefined;
  /** The result of the halves, if the check needs it after the extrapolation. */
  private readonly fine: V | undefined;
  private dense: Interpolant<V> | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly method: MethodChoice,
    private readonly extrapolates: boolean,
  ) {
    this.whole = new Substeps(context, createBaseStepper(context, method), [1]);
    this.halves = new Substeps(context, createBaseStepper(context, method), [0.5, 0.5]);
    this.errorOrder = this.whole.order;
    this.order = this.errorOrder + Number(extrapolates);
    const coarse = context.space.create();
    this.results = [coarse, coarse];
    const share = 1 / (2 ** this.errorOrder - 1);
    this.errorWeights = Float64Array.of(share, -share);
    this.extrapolation = Float64Array.of(1 + share, -share);
    this.check = context.adaptive ? createEndCheck(context, method, this.errorOrder) : undefined;
    const keepsFine = extrapolates && this.check instanceof SliverCheck;
    this.fine = keepsFine ? context.space.create() : undefined;
  }

  get constrained(): boolean {
    return this.whole.constrained;
  }

  get interpolant(): Interpolant<V> {
    const { context, method } = this;
    const createStepper = (): Stepper<V> => createBaseStepper(context, method);
    return (this.dense ??= new SampledInterpolant(context, this.order, createStepper));
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { results, errorWeights } = this;
    const { space, weights } = this.context;
    const fine = (results[0] = this.fine ?? yNew);
    const failure = this.whole.attempt(t, h, y, results[1]) || this.halves.attempt(t, h, y, fine);
    if (failure) return failure;
    const error = this.extrapolates
      ? space.combineWithNorm(yNew, 2, this.extrapolation, errorWeights, results, weights)
      : space.combinationNorm(2, errorWeights, results, weights);
    if (this.check === undefined || !(error <= 1)) return error;
    const missed = this.check.error(t, h, y, this.halves.lastButOne, yNew, fine);
    return typeof missed === 'number' ? Math.max(error, missed) : missed;
  }

  accept(t: number, h: number, y: V, yNew: V): void {
    this.check?.accept();
    this.whole.accept(t, h, y, this.results[1]);
    this.whole.restart(true);
    this.halves.accept(t, h, y, yNew);
    if (this.extrapolates) this.halves.restart(true);
  }

  restart(nearby: boolean): void {
    this.check?.restart();
    this.whole.restart(nearby);
    this.halves.restart(nearby);
  }

  stableStep(t: number, y: V): number {
    return this.whole.stableStep(t, y);
  }

  persist(archive: Archive<V>): void {
    this.whole.persist(archive.section('whole'));
    this.halves.persist(archive.section('halves'));
    this.check?.persist(archive.section('check'));
  }
}

/**
 * Gives any one-step method an error estimate, and so adaptive steps: each step is taken once whole
 * and once in two halves, and Richardson extrapolation compares the results.
 */
export function stepDoubling(method: MethodChoice, options: StepDoublingOptions = {}): Method {
  check.fields({ extrapolate: check.boolean })(options, 'options');
  const { extrapolate = true } = options;
  const { name, order } = describeChoice(method);
  return {
    name: `stepDoubling(${name}${extrapolate ? '' : ', unextrapolated'})`,
    family: 'combinator',
    order: order + Number(extrapolate),
    embeddedOrder: order,
    source: 'Richardson, 1911',
    create: (context) => new DoublingStepper(context, method, extrapolate),
  };
}
