import {
  InputError,
  type Archive,
  type MethodChoice,
  type MethodInfo,
  type StepFailure,
  type Stepper,
  type StepperContext,
} from '@gnomon-ode/core';
import { check, describeValue, isRecord } from '@gnomon-ode/core/internal';
import { stepTo } from '../loop/time-arithmetic.js';

/** What a choice says of itself. The order of a name or a factory is NaN until a run resolves it. */
export function describeChoice(choice: MethodChoice): Pick<MethodInfo, 'name' | 'order'> {
  if (typeof choice === 'string') return { name: choice, order: NaN };
  if (typeof choice === 'function') return { name: 'custom', order: NaN };
  check.expecting('a name, a method, a stepper factory or a table', isRecord)(choice, 'method');
  const { name = 'table', order = NaN } = choice as Partial<MethodInfo>;
  return { name, order };
}

/** A one-step method's stepper, for a combinator that has its own use for the results. */
export function createBaseStepper<V>(context: StepperContext<V>, choice: MethodChoice): Stepper<V> {
  const stepper = context.createStepper(choice, { estimateError: false });
  const { name } = describeChoice(choice);
  if (stepper.multistep) {
    throw new InputError('method', `a combinator needs a one-step method, and ${name} is not.`);
  }
  if (!(stepper.order >= 1)) {
    throw new InputError('method', `a combinator needs the order of ${name}, which gives none.`);
  }
  return stepper;
}

/** A step made of steps of another stepper, whose sizes are `shares` of it that sum to 1. */
export class Substeps<V> implements Stepper<V> {
  /** The base stepper has gone on from states that the next attempt does not start from. */
  private strayed: boolean = false;
  private lastTime: number = 0;
  private lastSize: number = 0;
  private spare: V | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly base: Stepper<V>,
    private readonly shares: readonly number[],
    readonly order: number = base.order,
  ) {}

  get constrained(): boolean {
    return this.base.constrained === true;
  }

  /** The state before the last substep of the last attempt, if there are several. */
  get lastButOne(): V {
    return (this.spare ??= this.context.space.create());
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { base, shares } = this;
    const last = shares.length - 1;
    if (this.strayed) base.restart?.(true);
    this.strayed = false;
    let time = t;
    let from = y;
    for (let i = 0; ; i++) {
      const to = (last - i) % 2 === 0 ? yNew : this.lastButOne;
      const size = i === last && i > 0 ? this.lastShare(time, t + h, h) : shares[i] * h;
      const outcome = base.attempt(time, size, from, to);
      if (typeof outcome === 'string') return outcome;
      if (typeof outcome !== 'number') {
        throw new InputError(
          'method',
          `attempt returned ${describeValue(outcome)}, not an error norm.`,
        );
      }
      if (!(outcome < Infinity)) return 'non-finite';
      this.lastTime = time;
      this.lastSize = size;
      if (i === last) return 0;
      base.accept?.(time, size, from, to);
      this.strayed = true;
      time += size;
      from = to;
    }
  }

  accept(_t: number, _h: number, y: V, yNew: V): void {
    this.base.accept?.(this.lastTime, this.lastSize, this.spare ?? y, yNew);
    this.strayed = false;
  }

  restart(nearby: boolean): void {
    this.base.restart?.(nearby);
    this.strayed = false;
  }

  stableStep(t: number, y: V): number {
    if (this.base.stableStep === undefined) return Infinity;
    if (this.strayed) this.restart(true);
    let longest = 0;
    for (const share of this.shares) longest = Math.max(longest, Math.abs(share));
    return this.base.stableStep(t, y) / longest;
  }

  persist(archive: Archive<V>): void {
    this.strayed = archive.flag('strayed', this.strayed);
    this.base.persist?.(archive.section('base'));
  }

  /** Rounding must not carry the last substep past the end, where the right side may jump. */
  private lastShare(time: number, end: number, h: number): number {
    const size = this.shares[this.shares.length - 1] * h;
    const passes = (time + size - end) * h > 0;
    return passes && time !== end ? stepTo(time, end) : size;
  }
}
