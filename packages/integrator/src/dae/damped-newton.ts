import type { StepperContext } from '@gnomon-ode/core';

/** A correction below this many tolerances is the last, if it also shrinks the next one. */
const NEGLIGIBLE: number = 0.01;
/** A correction below this many tolerances needs no check. */
const ROUND_OFF: number = 1e-6;
/** A full step that leaves more than this share of the correction has fallen short. */
const FAST_RATE: number = 0.2;
const MAX_ITERATIONS: number = 100;
/** Halvings or doublings in one line search: a factor of 1e30. */
const MAX_TRIALS: number = 100;

/** Equations g(z) = 0, as Newton's method sees them. */
export interface NewtonSystem<V> {
  /** Takes the Jacobian G at z, and writes the correction −G⁻¹ g(z). False if that fails. */
  linearize(z: V, correction: V): boolean;
  /** Writes −G⁻¹ g(z) for the last G. */
  simplified(z: V, correction: V): void;
}

/**
 * Newton's method with a line search. A trial point is judged by the size of its correction under
 * the same Jacobian, so the units of the equations do not matter (Deuflhard, 2004, section 3.3).
 */
export class DampedNewton<V> {
  private readonly step: V;
  private readonly trial: V;
  /** The simplified correction at `trial`. */
  private readonly next: V;
  /** The error weights of the line search, which suit both ends of the full step. */
  private readonly scale: V;

  constructor(private readonly context: StepperContext<V>) {
    const { space } = context;
    this.step = space.create();
    this.trial = space.create();
    this.next = space.create();
    this.scale = space.create();
  }

  /** Improves the guess `z`. False if it finds no solution. */
  solve(system: NewtonSystem<V>, z: V): boolean {
    const { space, weights, tolerance } = this.context;
    const { step, trial, scale } = this;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (!system.linearize(z, step)) return false;
      const size = space.norm(step, weights);
      if (!(size < Infinity)) return false;
      if (size <= ROUND_OFF) return true;
      space.linearSum(trial, 1, z, 1, step);
      space.errorWeights(scale, z, trial, tolerance);
      const rate = this.rateAt(system, z, 1);
      const length =
        rate <= FAST_RATE
          ? 1
          : rate <= 0.5 || (rate <= 1 && this.fallsShort())
            ? this.lengthen(system, z, rate)
            : this.shorten(system, z, size);
      // A small correction that no step along it reduces is the rounding error of g.
      if (length === 0) return size <= 1;
      space.linearSum(z, 1, z, length, step);
      if (size <= NEGLIGIBLE && rate <= 0.5) return true;
    }
    return false;
  }

  /** The correction at z + length × step, as a share of the one at z. NaN where g is not valid. */
  private rateAt(system: NewtonSystem<V>, z: V, length: number): number {
    const { space } = this.context;
    space.linearSum(this.trial, 1, z, length, this.step);
    system.simplified(this.trial, this.next);
    return space.norm(this.next, this.scale) / space.norm(this.step, this.scale);
  }

  /** Whether the correction at the last trial point goes on in the direction of the step. */
  private fallsShort(): boolean {
    const { space } = this.context;
    const { trial, next, scale } = this;
    space.multiply(next, next, scale);
    space.multiply(trial, this.step, scale);
    return space.dot(next, trial) > 0;
  }

  /**
   * Coming down an exponential, such as a diode's, each full step gains only a factor of e. So the
   * step is doubled for as long as that helps and does not pass the solution.
   */
  private lengthen(system: NewtonSystem<V>, z: V, rate: number): number {
    let length = 1;
    for (let k = 0; k < MAX_TRIALS; k++, length *= 2) {
      const longer = this.rateAt(system, z, 2 * length);
      if (!(longer < rate && this.fallsShort())) break;
      rate = longer;
    }
    return length;
  }

  /** Armijo's rule. Returns 0 if no step that matters reduces the correction. */
  private shorten(system: NewtonSystem<V>, z: V, size: number): number {
    let length = 0.5;
    for (let k = 0; k < MAX_TRIALS && length * size > NEGLIGIBLE; k++, length /= 2) {
      if (this.rateAt(system, z, length) < 1 - length / 10) return length;
    }
    return 0;
  }
}
