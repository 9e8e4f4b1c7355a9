import type { Archive } from '@gnomon-ode/core';

/**
 * Translates between the user's time and the stepper's. They are equal until a step falls below
 * the rounding error of t. The stepper's time then counts from zero again, where doubles are dense,
 * so every method can resolve a spike or a jump as well at t = 10⁶ as at t = 0.
 */
export class Clock {
  shifted: boolean = false;
  /** The stepper's present time, once shifted. */
  now: number = 0;
  /** The stepper's zero is origin + remainder. One double could not hold that sum. */
  private origin: number = 0;
  private remainder: number = 0;

  userTime(t: number): number {
    return this.shifted ? this.origin + (this.remainder + t) : t;
  }

  stepperTime(t: number): number {
    return this.shifted ? t - this.origin - this.remainder : t;
  }

  /** Makes the stepper's time `t` its new zero. */
  shiftTo(t: number): void {
    const origin = this.userTime(t);
    this.remainder = this.shifted ? t - this.stepperTime(origin) : 0;
    this.origin = origin;
    this.now = 0;
    this.shifted = true;
  }

  /** A user's callback, whose first argument is the time, for a stepper to call. */
  translating<A extends unknown[], R>(
    callback: (t: number, ...rest: A) => R,
  ): (t: number, ...rest: A) => R {
    return (t, ...rest) => callback(this.userTime(t), ...rest);
  }

  persist(archive: Archive): void {
    this.shifted = archive.flag('shifted', this.shifted);
    if (!this.shifted) return;
    this.now = archive.number('now', this.now);
    this.origin = archive.number('origin', this.origin);
    this.remainder = archive.number('remainder', this.remainder);
  }
}
