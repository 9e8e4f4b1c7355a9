import { InputError, type Problem, type TermFunction, type VectorSpace } from '@gnomon-ode/core';
import { returnedArray } from './callback-results.js';

type Halves = readonly [u: Float64Array, v: Float64Array];
type WaveRole = 'drift' | 'force' | 'damping';

function halving<V>(space: VectorSpace<V>, uLength: number): (y: V) => Halves {
  if (!space.flat) {
    return (y) => {
      if (Array.isArray(y) && y.length === 2 && y[0].length === uLength)
        return y as unknown as Halves;
      throw new InputError(
        'vectors',
        'a wave problem needs flat vectors, or the two parts u and v.',
      );
    };
  }
  const views = new WeakMap<Float64Array, Halves>();
  return (y) => {
    const whole = y as Float64Array;
    let halves = views.get(whole);
    if (halves === undefined) {
      halves = [whole.subarray(0, uLength), whole.subarray(uLength)];
      views.set(whole, halves);
    }
    return halves;
  };
}

function finish(result: unknown, own: Float64Array, name: string): void {
  if (typeof result === 'object' && result !== null && result !== own) {
    own.set(returnedArray(result, own.length, name));
  }
}

/** The terms of a wave problem as summands over the whole state, each of which writes one half. */
export function waveTerms<V>(
  problem: Problem<V>,
  space: VectorSpace<V>,
): Partial<Record<WaveRole, TermFunction<V>>> {
  const { force, damping, u0 = [], v0 = [] } = problem;
  if (force === undefined && damping === undefined) throw new InputError('force', 'is required.');
  if (problem.drift === undefined && u0.length !== v0.length) {
    throw new InputError('drift', 'is required when u0 and v0 differ in length.');
  }
  const drift = problem.drift ?? ((_t, _u, v) => v);
  // After a resize, u and v keep their proportions.
  const uLength = (space.length * u0.length) / (u0.length + v0.length);
  if (!Number.isInteger(uLength)) throw new InputError('y', 'does not divide into u and v.');
  const halve = halving(space, uLength);

  const terms: Partial<Record<WaveRole, TermFunction<V>>> = {};
  terms.drift = (t, y, out) => {
    const state = halve(y);
    const slope = halve(out);
    finish(drift(t, state[0], state[1], slope[0]), slope[0], 'drift');
  };
  if (force) {
    terms.force = (t, y, out) => {
      const slope = halve(out);
      finish(force(t, halve(y)[0], slope[1]), slope[1], 'force');
    };
  }
  if (damping) {
    terms.damping = (t, y, out) => {
      const state = halve(y);
      const slope = halve(out);
      finish(damping(t, state[0], state[1], slope[1]), slope[1], 'damping');
    };
  }
  return terms;
}
