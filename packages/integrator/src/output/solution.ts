import {
  check,
  InputError,
  type EventRecord,
  type Solution,
  type Statistics,
} from '@gnomon-ode/core';
import type { DenseOutput } from './dense-output.js';

/** Refuses a time outside the interval between `a` and `b`. */
export function checkWithin(t: number, a: number, b: number, interval: string): void {
  check.finite(t, 't');
  if (t >= Math.min(a, b) && t <= Math.max(a, b)) return;
  throw new InputError('t', `${t} is outside ${interval}, [${a}, ${b}].`);
}

export interface SolutionData {
  readonly t: number[];
  readonly y: Float64Array[];
  readonly final: Float64Array;
  readonly finalTime: number;
  readonly events: EventRecord[];
  readonly stats: Statistics;
}

export function createSolution(data: SolutionData, t0: number, dense?: DenseOutput): Solution {
  const { t: times, y, final, finalTime, events, stats } = data;
  const ownFinal = dense ? final.slice() : final;
  const at = (t: number): Float64Array => {
    checkWithin(t, t0, finalTime, 'the solved span');
    if (t === finalTime) return ownFinal.slice();
    if (dense) return dense.at(t);
    const saved = times.indexOf(t);
    if (saved >= 0) return y[saved].slice();
    throw new InputError('dense', `${t} is not a saved time: solve with dense: true to use at().`);
  };
  return { t: times, y, final, finalTime, events, stats, at };
}
