import { InputError, type TermFunction, type VectorSpace } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import { seriesReadAt, type SeriesData } from '../forcing/time-series.js';
import { assignsToState, replacesOutput } from './source-text.js';

const value: Float64Array = new Float64Array(1);
const bits: Int32Array = new Int32Array(value.buffer);

function entries<V>(space: VectorSpace<V>, x: V): Float64Array {
  return space.flat ? (x as Float64Array) : toArray(space, x);
}

/** A number that changes with any entry, and needs no copy of a large state. */
function digest(values: Float64Array): number {
  let hash = 0;
  for (let i = 0; i < values.length; i++) {
    value[0] = values[i];
    hash = Math.imul(hash ^ bits[0], 0x01000193) + bits[1];
    hash ^= hash >>> 15;
  }
  return hash;
}

/** What the checks of a term need to know of its run. */
export interface SlipSetting<V> {
  readonly space: VectorSpace<V>;
  readonly warn: (code: string, message: string) => void;
  /** Whether the run sees every sample of this series. */
  readonly resolves: (series: SeriesData) => boolean;
}

/** Looks for the mistakes in a term that JavaScript allows, and that give a wrong answer silently. */
export class TermSlips<V> {
  /** Whether the next call must go through `inspect`. */
  suspect: boolean = true;
  /** Whether the first call returned an array although the term declares a third argument. */
  returnsWithThird: boolean = false;
  private first: boolean = true;

  constructor(
    private readonly name: string,
    private readonly term: TermFunction<V>,
    private readonly setting: SlipSetting<V>,
  ) {}

  /** @param call Calls the term, and returns what the term returned. */
  inspect(t: number, y: V, out: V, call: () => unknown): void {
    const { name } = this;
    const { space, warn } = this.setting;
    const before = digest(entries(space, y));
    if (this.first) this.inspectFirst(t, out, call);
    else call();
    if (digest(entries(space, y)) === before) return;
    this.suspect = false;
    warn(
      'term-changes-state',
      `The term ${name} changed its argument y, which is the solver's own state, so the result may be wrong. Work on a copy, or use constraints or an event to change the state.`,
    );
  }

  private inspectFirst(t: number, out: V, call: () => unknown): void {
    const { term, name } = this;
    const { space, warn, resolves } = this.setting;
    let result: unknown;
    if (!seriesReadAt(t, () => void (result = call())).every(resolves)) {
      warn(
        'undeclared-forcing',
        `The term ${name} reads a time series that is not in params, so steps may pass over its samples. Put the series in params, or give its times as stopAt.`,
      );
    }
    this.first = false;
    // A term may write to y only now and then, as when it clips a negative value.
    this.suspect = assignsToState(term);
    if (typeof result === 'object' && result !== null) {
      this.returnsWithThird = result !== out && term.length === 3;
      return;
    }
    if (entries(space, out).some((entry) => entry !== 0)) return;
    if (term.length === 1 || term.length === 2) {
      throw new InputError(
        name,
        'it neither takes a third argument to write to, nor returns an array.',
      );
    }
    if (!replacesOutput(term)) return;
    warn(
      'term-replaces-output',
      `The term ${name} assigns a new array to its third argument, which the solver never sees. Write to its entries, as in ydot[0] = ..., or return the array.`,
    );
  }
}
