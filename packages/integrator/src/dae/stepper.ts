import {
  InputError,
  type Archive,
  type Interpolant,
  type MassMatrix,
  type RunOptions,
  type StepFailure,
  type Stepper,
  type StepperContext,
  type StepperFactory,
  type Term,
} from '@gnomon-ode/core';
import { euclideanNorm, toArray } from '@gnomon-ode/core/internal';
import { estimateFirstStep } from '../loop/first-step.js';
import { ConstantMassCheck } from './constant-mass.js';
import { DeclaredIndex } from './declared-index.js';
import { HigherIndexSteps } from './higher-index-steps.js';
import { MassProbe } from './mass-probe.js';
import { DaeStart, type Occasion } from './start.js';

/** After this many failed attempts at one step, its start is made consistent again. */
const STUCK_AFTER: number = 5;

/** What a stepper can do with a singular mass matrix. */
export interface DaeSupport {
  /** The method's name, for messages. */
  readonly name: string;
  /** True if it converges at index 2 and 3. */
  readonly higherIndex?: boolean;
  /** True if it needs a mass matrix that does not depend on t. */
  readonly constantMass?: boolean;
  /** True if no step reads the algebraic components of its start, so that any may be corrected. */
  readonly ignoresStart?: boolean;
}

/**
 * Makes a stiffly accurate implicit stepper fit for DAEs: each start is made consistent, `rhs` gives
 * y' although M has no inverse, and `weights` are scaled by the index of each component.
 */
export function acceptingDaes(support: DaeSupport, create: StepperFactory): StepperFactory {
  return (context) => {
    const declared = DeclaredIndex.of(context);
    if (declared && !support.higherIndex) {
      const reason = `${support.name} solves DAEs of index 1 only. Use radau-iia5, or name no method.`;
      throw new InputError('daeIndex', reason);
    }
    const { mass } = context;
    return mass ? new DaeStepper(context, mass, declared, support, create) : create(context);
  };
}

class DaeStepper<V> implements Stepper<V> {
  readonly stableStep: Stepper<V>['stableStep'];
  readonly amend: Stepper<V>['amend'];
  private readonly inner: Stepper<V>;
  private readonly probe: MassProbe<V>;
  private readonly constancy: ConstantMassCheck<V> | undefined;
  private readonly higher: HigherIndexSteps<V> | undefined;
  private lazyStart: DaeStart<V> | undefined = undefined;
  private dense: Interpolant<V> | undefined = undefined;
  /** The consistent start of the present step, if `corrected`. */
  private readonly state: V;
  /** The result of the last step, if `stepped`. */
  private readonly result: V;
  private readonly scratch: V;
  /** Why the start of the next attempt must be examined, if it must. */
  private pending: Occasion | null = 'y0';
  private singular: boolean = false;
  private corrected: boolean = false;
  private stepped: boolean = false;
  private accepted: boolean = false;
  /** The failed attempts at the present step. */
  private failures: number = 0;
  /** The signed length of the problem's span, or a stand-in for it. */
  private span: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
    private readonly declared: DeclaredIndex<V> | undefined,
    private readonly support: DaeSupport,
    create: StepperFactory,
  ) {
    const { space, terms } = context;
    const { name, constantMass } = support;
    this.probe = new MassProbe(space, mass);
    this.constancy =
      constantMass && !mass.constant
        ? new ConstantMassCheck(context, mass, this.probe, name)
        : undefined;
    this.state = space.create();
    this.result = space.create();
    this.scratch = space.create();
    this.higher = declared && new HigherIndexSteps(context, declared);
    const rhs = (t: number, y: V, out: V): void => this.derivative(t, y, out);
    const derivative = (some: readonly Term<V>[]): typeof rhs =>
      some.length === terms.length ? rhs : context.derivative(some);
    const changes = { weights: this.higher?.weights ?? context.weights, rhs, derivative };
    const inner = (this.inner = create<V>(Object.assign(Object.create(context), changes)));
    this.amend = inner.amend?.bind(inner);
    this.stableStep = inner.stableStep?.bind(inner);
  }

  get order(): number {
    return this.inner.order;
  }

  get errorOrder(): number | undefined {
    return this.inner.errorOrder;
  }

  get multistep(): boolean {
    return this.inner.multistep ?? false;
  }

  get interpolant(): Interpolant<V> | undefined {
    const own = this.inner.interpolant;
    if (own === undefined) return undefined;
    return (this.dense ??= {
      get degree() {
        return own.degree;
      },
      prepare: (t, h, y, yNew) => own.prepare(t, h, this.startOf(y), yNew),
      evaluate: (theta, out) => own.evaluate(theta, out),
    });
  }

  adoptState(t: number, y: V, tEnd: number, origin: 'y0' | 'y' | 'event'): void {
    const { space, options } = this.context;
    const occasion = origin === 'event' ? 'jump' : origin;
    // A state that may be refused waits for the first step, since a reset may still replace it.
    if (occasion !== 'jump' && options.initialize === undefined) {
      this.pending = this.isOwnResult(y) ? 'jump' : occasion;
      return;
    }
    this.pending = 'jump';
    if (!this.probe.isSingular(t)) return;
    this.start.settle(t, y, this.scratch, this.measureSpan(t, tEnd), occasion, tEnd - t);
    space.copy(y, this.scratch);
  }

  firstStep(t: number, y: V, tEnd: number): number {
    const { context, inner, scratch } = this;
    const from = this.begin(t, y, tEnd);
    if (!this.singular) {
      const order = inner.multistep ? 1 : (inner.errorOrder ?? 1);
      return estimateFirstStep(context, order, t, from, tEnd, [scratch, this.state]);
    }
    const span = Math.min(Math.abs(tEnd - t), Math.abs(this.span));
    // Above index 1, a short step magnifies rounding errors, so the error test shortens a long one.
    const natural = this.declared ? 1e-3 * span : this.naturalStep(span);
    return Math.min(span, Math.max(natural, 1000 * Number.EPSILON * Math.abs(t)));
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { progress } = this.context;
    this.failures = progress.retryAfter === undefined ? 0 : this.failures + 1;
    // A step may end off the algebraic equations, and then no next one is short enough.
    if (this.singular && this.failures === STUCK_AFTER) {
      this.inner.restart?.(false);
      this.pending = 'stuck';
    }
    this.constancy?.check(t + h);
    const from = this.begin(t, y, Number.isFinite(progress.limit) ? progress.limit : t + h);
    this.higher?.beforeAttempt(h);
    const error = this.inner.attempt(t, h, from, yNew);
    this.higher?.afterAttempt(t, h, from, yNew, this.scratch);
    return error;
  }

  accept(t: number, h: number, y: V, yNew: V): void {
    this.accepted = this.stepped = true;
    this.lazyStart?.passed();
    this.higher?.accept(t, h);
    if (this.singular) this.context.space.copy(this.result, yNew);
    this.inner.accept?.(t, h, this.startOf(y), yNew);
  }

  restart(nearby: boolean): void {
    this.pending ??= 'jump';
    this.inner.restart?.(nearby && !this.singular);
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    const ratio = this.inner.proposeRatio?.(h, error, accepted);
    return this.higher && accepted && ratio !== undefined ? this.higher.evenRatio(h, ratio) : ratio;
  }

  explainFailure(t: number, y: V): string | undefined {
    return this.singular ? this.start.explain(t, y, this.measureSpan(t, t + this.span)) : undefined;
  }

  persist(archive: Archive<V>): void {
    const own = archive.section('start');
    this.singular = own.flag('singular', this.singular);
    this.corrected = own.flag('corrected', this.corrected);
    this.stepped = own.flag('stepped', this.stepped);
    this.accepted = own.flag('accepted', this.accepted);
    this.span = own.number('span', this.span);
    this.higher?.persist(own);
    // Version 0.1 saved only whether an examination was pending.
    if (own.restoring && this.stepped) this.pending = own.flag('pending', false) ? 'jump' : null;
    this.pending = own.json('occasion', this.pending);
    if (this.corrected) own.vector('state', this.state);
    if (this.singular) own.vector('result', this.result);
    if (own.flag('examined', this.lazyStart !== undefined)) this.start.persist(own);
    this.constancy?.persist(own.section('probe'));
    this.inner.persist?.(archive);
  }

  private get start(): DaeStart<V> {
    return (this.lazyStart ??= new DaeStart(
      this.context,
      this.mass,
      this.probe,
      this.declared,
      this.support.ignoresStart === true,
    ));
  }

  private startOf(y: V): V {
    return this.corrected ? this.state : y;
  }

  /** The state that an attempt starts from: `y`, or a copy that satisfies the algebraic equations. */
  private begin(t: number, y: V, tEnd: number): V {
    if (this.accepted) this.accepted = this.corrected = false;
    if (this.pending === null) return this.startOf(y);
    // A stepper that is made in the middle of a run does not start from the user's state.
    if (this.pending === 'y0' && this.context.progress.steps > 0) this.pending = 'jump';
    // A second examination of the same step goes on from the result of the first.
    this.context.space.copy(this.scratch, this.pending === 'stuck' ? this.startOf(y) : y);
    this.corrected = false;
    this.singular = this.probe.isSingular(t);
    const span = this.measureSpan(t, tEnd);
    if (this.singular) this.settle(t, span, this.pending, tEnd - t);
    this.corrected = this.singular;
    if (this.higher) this.higher.timeScale = Math.max(Math.abs(span), this.naturalTime(t, y));
    this.pending = null;
    return this.startOf(y);
  }

  /** Makes `state` from `scratch`. The step is weighed by that state, unless the user weighs it. */
  private settle(t: number, span: number, occasion: Occasion, ahead: number): void {
    const { space, weights, options } = this.context;
    const given = (options as RunOptions).errorWeights && toArray(space, weights);
    this.start.settle(t, this.scratch, this.state, span, occasion, ahead);
    if (given) space.write(weights, given);
  }

  private measureSpan(t: number, tEnd: number): number {
    const [first, last] = this.context.problem?.tspan ?? [t, tEnd];
    const length = Number.isFinite(last) ? Math.abs(last - first) : 0;
    return (this.span = (last < first ? -1 : 1) * (length || Math.max(Math.abs(t - first), 1)));
  }

  /** A reset to where the last step ended means that the equations have changed, not the state. */
  private isOwnResult(y: V): boolean {
    const { space } = this.context;
    if (!this.stepped || !this.singular) return false;
    space.linearSum(this.scratch, 1, y, -1, this.result);
    return space.dot(this.scratch, this.scratch) === 0;
  }

  /** The time in which M y changes by its own size, or 0 if it does not change. */
  private naturalTime(t: number, y: V): number {
    const { space } = this.context;
    const { scratch } = this;
    this.mass.multiply(t, y, scratch);
    const size = euclideanNorm(space, scratch);
    this.start.consistency.linear.f(t, this.startOf(y), scratch);
    const time = size / euclideanNorm(space, scratch);
    return time < Infinity ? time : 0;
  }

  /**
   * The time in which y changes by ten tolerances, or the γ that has just served, if that is longer.
   * In a much shorter step, rounding can make M − hJ singular where M is not diagonal.
   */
  private naturalStep(span: number): number {
    const { linear } = this.start.consistency;
    const speed = linear.speed();
    if (!(speed > 0)) return 1e-6 * span;
    return Math.min(1e-3 * span, Math.max(10 / speed, Math.abs(linear.gamma)));
  }

  private derivative(t: number, y: V, out: V): void {
    if (!this.singular) return this.context.rhs(t, y, out);
    const { linear } = this.start.consistency;
    linear.f(t, y, out);
    linear.derivative(out, this.scratch);
  }
}
