import {
  InputError,
  IntegrationError,
  type Archive,
  type EventRecord,
  type IntegrationErrorCode,
  type VectorSpace,
} from '@gnomon-ode/core';
import { isFiniteVector, toArray } from '@gnomon-ode/core/internal';
import type { Assembly } from './assembly.js';
import { persistRows } from './checkpoint/archive.js';
import { EventSearch } from './events/search.js';
import { failureMessage } from './failure-messages.js';
import { withParams } from './input/params.js';
import { componentLabel } from './input/problem.js';
import { adoptResult } from './input/callback-results.js';
import { defaultStepBudget, MAX_IMPLIED_STEPS } from './loop/step-budget.js';
import { nudge } from './loop/time-arithmetic.js';
import type { TimeLoop } from './loop/time-loop.js';

/**
 * The time loop over a problem's span, with its stops and events. It moves in two beats: `extend`
 * puts the horizon at the next event or step end, and `arrive` goes there. In between, output may
 * be read up to the horizon, and no event beyond has had any effect.
 */
export class Run<V> {
  readonly space: VectorSpace<V>;
  readonly loop: TimeLoop<V>;
  readonly direction: number;
  readonly tEnd: number;
  events: EventRecord[] = [];
  /** Where it has arrived. */
  reached: number = 0;
  horizon: number = 0;
  /** Between `extend` and `arrive`. */
  extended: boolean = false;
  finished: boolean = false;
  private eventAtHorizon: boolean = false;
  /** An event has cut the last step short: the state is `eventState`, and the loop must restart. */
  private cut: boolean = false;
  private readonly search: EventSearch<V> | undefined;
  private readonly eventState: V | undefined;
  private readonly stops: Float64Array | undefined;
  private nextStop: number = 0;
  /** Terms are not called before this time: the last start or stop. */
  private opening: number = 0;
  private readonly budget: number;
  private stepsLeft: number;
  private readonly signal: AbortSignal | undefined;
  /** The fixed step, if no `maxSteps` vouches for the number of them. */
  private readonly unbudgetedStep: number;

  constructor(readonly assembly: Assembly<V>) {
    const { problem, options, space, loop } = assembly;
    const [t0, tEnd] = problem.tspan;
    this.space = space;
    this.loop = loop;
    this.tEnd = tEnd;
    this.direction = tEnd < t0 ? -1 : 1;
    this.stops = options.stopAt && Float64Array.from(options.stopAt).sort();
    if (this.direction < 0) this.stops?.reverse();
    const watched = options.events?.length
      ? options.events.map((event) => ({
          ...event,
          when: withParams(event.when.bind(event), problem.params),
        }))
      : undefined;
    this.eventState = watched && space.create();
    this.search =
      watched &&
      new EventSearch(watched, space, loop.last, loop.scratch, (code, detail) => {
        throw this.failure(code, detail);
      });
    this.budget =
      options.maxSteps ??
      defaultStepBudget(tEnd - t0, options.fixedStep ?? options.maxStep) +
        (this.stops?.length ?? 0);
    this.stepsLeft = this.budget;
    this.signal = options.signal;
    this.unbudgetedStep = (options.maxSteps ? undefined : options.fixedStep) ?? Infinity;
  }

  /** The state at `reached`. */
  get state(): V {
    const { last } = this.loop;
    if (this.cut) return this.eventState as V;
    if (this.reached === last.to) return last.after;
    last.stateAt(this.reached, this.loop.scratch);
    return this.loop.scratch;
  }

  /** Whether it has arrived at the end of a step, or where an event cut one short. */
  get atStepEnd(): boolean {
    return this.cut || this.reached === this.loop.last.to;
  }

  /** Starts afresh, or refuses the state and changes nothing. */
  start(t: number, values: ArrayLike<number>, field: string): void {
    const { loop } = this;
    // Before the first attempt there is no step to keep, and a plain solve never needs the scratch.
    const y = loop.context.progress.attempts === 0 ? loop.last.before : loop.scratch;
    this.space.write(y, values);
    this.assembly.checkStart(y, field);
    this.handOver(t, y, field === 'y0' ? 'y0' : 'y');
    this.reached = this.horizon = t;
    this.extended = false;
    this.finished = t === this.tEnd;
    this.restartLoop(y);
    this.renewBudget();
  }

  renewBudget(): void {
    this.stepsLeft = this.budget;
  }

  extend(): void {
    const { last } = this.loop;
    if (this.cut) this.restartLoop(this.eventState as V);
    if (this.reached === last.to) this.takeStep();
    const root = this.search?.next();
    this.eventAtHorizon = root !== undefined;
    this.horizon = root ?? last.to;
    this.extended = true;
  }

  arrive(): void {
    if (this.eventAtHorizon) this.fire(this.horizon);
    this.reached = this.horizon;
    this.extended = false;
    if (this.reached === this.tEnd) this.finished = true;
  }

  /** A checked copy of the state at a time from the start of the last step to the horizon. */
  sample(t: number): Float64Array {
    if (t === this.reached) return toArray(this.space, this.state);
    return this.interpolate(t, new Float64Array(this.space.length));
  }

  /** Reads the last step alone, whatever an event has done since. */
  interpolate(t: number, values: Float64Array): Float64Array {
    const { loop, space } = this;
    loop.last.stateAt(t, loop.scratch);
    space.read(loop.scratch, values);
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += values[i] * 0;
    if (space.maximum(sum) !== 0) throw this.interpolationFailure(t);
    return values;
  }

  /** An error that carries the last good state. */
  failure(code: IntegrationErrorCode, detail: string = '', cause?: unknown): IntegrationError {
    const message = failureMessage(code, this.reached, detail, this.loop.context.adaptive);
    const y = toArray(this.space, this.state);
    return new IntegrationError(code, message, this.reached, y, cause ? { cause } : undefined);
  }

  persist(archive: Archive<V>): void {
    this.reached = archive.number('reached', this.reached);
    this.horizon = archive.number('horizon', this.horizon);
    this.extended = archive.flag('extended', this.extended);
    this.eventAtHorizon = archive.flag('eventAtHorizon', this.eventAtHorizon);
    this.cut = archive.flag('cut', this.cut);
    this.nextStop = archive.number('nextStop', this.nextStop);
    this.opening = archive.number('opening', this.opening);
    // A restored run may have a later end.
    const terminated = archive.flag('terminated', this.finished && this.reached !== this.tEnd);
    this.finished = terminated || this.reached === this.tEnd;
    if (this.eventState) archive.vector('eventState', this.eventState);
    this.search?.persist(archive.section('search'));
    this.persistEvents(archive.section('events'));
    this.assembly.persist(archive);
  }

  private persistEvents(archive: Archive<V>): void {
    const { events } = this;
    const indices = archive.array(
      'index',
      Int32Array.from(events, ({ index }) => index),
    );
    const times = archive.array(
      't',
      Float64Array.from(events, ({ t }) => t),
    );
    const states = persistRows(
      archive.section('y'),
      events.map(({ y }) => y),
    );
    if (archive.restoring)
      this.events = states.map((y, k) => ({ index: indices[k], t: times[k], y }));
  }

  /** Shows the stepper a state that is not its own, under the equations that hold from t on. */
  private handOver(t: number, y: V, origin: 'y0' | 'y' | 'event'): void {
    const { stops, direction, tEnd } = this;
    const { stepper, context } = this.loop;
    if (!stepper.adoptState || !context.mass) return;
    const { window } = this.assembly;
    const { earliest, latest } = window;
    const from = t !== tEnd && stops?.includes(t) ? nudge(t, direction) : t;
    const stop = stops?.find(
      (time) => (time - t) * direction > 0 && (tEnd - time) * direction >= 0,
    );
    window.set(from, stop === undefined ? tEnd : nudge(stop, -direction));
    try {
      stepper.adoptState(from, y, tEnd, origin);
    } finally {
      window.set(earliest, latest);
    }
  }

  private restartLoop(y: V): void {
    const { loop, reached } = this;
    this.cut = false;
    loop.reset();
    loop.start(reached, y);
    this.nextStop = 0;
    this.opening = this.edge(reached, -this.direction);
    this.passStops(reached);
    this.search?.start(reached, loop.last.after);
  }

  private passStops(t: number): void {
    const { stops } = this;
    if (stops === undefined) return;
    for (; (stops[this.nextStop] - t) * this.direction <= 0; this.nextStop++) {
      if (stops[this.nextStop] !== t) continue;
      this.loop.markJump();
      this.opening = nudge(t, this.direction);
    }
  }

  /** With fixed steps a table is followed to the letter, even where it looks beyond the span. */
  private edge(t: number, outwards: number): number {
    return this.loop.context.adaptive ? t : outwards * Infinity;
  }

  private takeStep(): void {
    const { loop, space, signal, unbudgetedStep } = this;
    if (signal !== undefined && space.maximum(signal.aborted ? 1 : 0) > 0) {
      throw this.failure('aborted', '', signal.reason);
    }
    if (this.stepsLeft-- <= 0) {
      throw (
        this.explained('max-steps') ?? this.failure('max-steps', `It was ${this.budget} steps.`)
      );
    }
    const stop = this.stops?.[this.nextStop];
    const stopsFirst = stop !== undefined && (this.tEnd - stop) * this.direction >= 0;
    const closing = stopsFirst
      ? nudge(stop, -this.direction)
      : this.edge(this.tEnd, this.direction);
    this.assembly.window.set(this.opening, closing);
    const code = loop.step(stopsFirst ? stop : this.tEnd, stopsFirst);
    if (code !== undefined) throw this.diagnose(code);
    if (stopsFirst) this.passStops(loop.last.to);
    if (Math.abs(this.tEnd - this.reached) > MAX_IMPLIED_STEPS * unbudgetedStep) {
      const reason = `it means more than ${MAX_IMPLIED_STEPS} steps. If that is meant, set maxSteps.`;
      throw new InputError('fixedStep', reason);
    }
  }

  private fire(t: number): void {
    const { space, assembly, loop } = this;
    const y = this.eventState as V;
    const before = this.sample(t);
    const records: EventRecord[] = [];
    let cut = false;
    let terminal = false;
    space.write(y, before);
    assembly.options.events?.forEach((event, index) => {
      if (!this.search?.firing[index]) return;
      records.push({ index, t, y: before.slice() });
      terminal ||= event.terminal === true;
      if (!event.apply) return;
      adoptResult(space, y, event.apply(t, y, assembly.problem.params), `events[${index}].apply`);
      if (!isFiniteVector(space, y, loop.scratch)) {
        throw this.failure('non-finite', `events[${index}].apply made it so at t = ${t}.`);
      }
      cut = true;
    });
    if (cut) this.handOver(t, y, 'event');
    this.events.push(...records);
    this.cut = cut || terminal;
    this.finished = terminal;
  }

  private interpolationFailure(t: number): IntegrationError {
    return this.failure('non-finite', `The interpolant is not finite at t = ${t}.`);
  }

  /** The error in the stepper's own words, if it knows the cause. */
  private explained(code: IntegrationErrorCode): IntegrationError | undefined {
    const { loop, reached } = this;
    const explanation = loop.stepper.explainFailure?.(reached, loop.last.after);
    if (explanation === undefined) return undefined;
    const message = `The integration failed at t = ${reached}. ${explanation}`;
    return new IntegrationError(code, message, reached, toArray(this.space, this.state));
  }

  /** Finds the term or the component to blame. */
  private diagnose(code: IntegrationErrorCode): IntegrationError {
    const { assembly, loop } = this;
    const explained = this.explained(code);
    if (explained) return explained;
    if (code === 'zero-weight') {
      const index = assembly.unweightedComponent(loop.last.after);
      return this.failure(
        code,
        index < 0 ? '' : `It is ${componentLabel(assembly.problem, index)}.`,
      );
    }
    if (code === 'step-too-small' || code === 'too-much-accuracy') return this.failure(code);
    for (const gate of assembly.gates) gate.watch(true);
    try {
      loop.replayFailure();
      const culprit = assembly.gates.find((gate) => gate.faultTime !== undefined);
      if (culprit === undefined) return this.failure(code);
      const fault = culprit.refusal ? 'threw RetryStep' : 'gave NaN or an overflow';
      const detail = `The term ${culprit.name} ${fault} at t = ${culprit.faultTime}.`;
      return this.failure('non-finite', detail, culprit.refusal);
    } finally {
      for (const gate of assembly.gates) gate.watch(false);
    }
  }
}
