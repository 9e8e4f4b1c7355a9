import { InputError, type Solution } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { timeWithin } from '../loop/time-arithmetic.js';
import type { DenseOutput } from './dense-output.js';

/** The time, moved by rounding errors at most into the interval between `a` and `b`. */
export function checkWithin(t: number, a: number, b: number, interval: string): number {
  check.finite(t, 't');
  const time = timeWithin(t, a, b);
  if (time !== undefined) return time;
  throw new InputError('t', `${t} is outside ${interval}, [${a}, ${b}].`);
}

type SolutionData = Omit<Solution, 'at'>;

export function createSolution(data: SolutionData, t0: number, dense?: DenseOutput): Solution {
  const { t: times, y, final, finalTime, events, stats } = data;
  const ownFinal = dense ? final.slice() : final;
  const at = (time: number): Float64Array => {
    const t = checkWithin(time, t0, finalTime, 'the solved span');
    if (t === finalTime) return ownFinal.slice();
    if (dense) return dense.at(t);
    const saved = times.indexOf(t);
    if (saved >= 0) return y[saved].slice();
    throw new InputError('dense', `${t} is not a saved time: solve with dense: true to use at().`);
  };
  return { t: times, y, final, finalTime, events, stats, at };
}
