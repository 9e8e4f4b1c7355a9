import { describe, expect, it } from 'vitest';
import { ConvergenceTest } from '../src/convergence-test.js';

const SOUND = { begin() {}, matters: () => false, wantsSecond: () => false, excess: () => 0 };

/** The verdicts on corrections of these sizes, with an aim of 0.1 and noise below 0.01. */
function verdicts(sizes, { check = {}, adaptive = true, fresh = false, expected = 1 } = {}) {
  const test = new ConvergenceTest({ ...SOUND, ...check }, 4, adaptive);
  test.begin(0.1, 0.01);
  return sizes.map((size) => test.judge(size, expected, fresh));
}

describe('with a sound Jacobian', () => {
  it('converges when the rest of the geometric series is below the aim', () => {
    // At a rate of 0.1, the rest is a ninth of the last correction.
    expect(verdicts([8, 0.8])).toEqual(['continue', 'converged']);
    expect(verdicts([10, 1, 0.1])).toEqual(['continue', 'continue', 'converged']);
  });

  it('accepts a first correction only with a known rate, a new Jacobian, or if it is zero', () => {
    expect(verdicts([1e-9])).toEqual(['continue']);
    expect(verdicts([0.8], { expected: 0.1 })).toEqual(['converged']);
    expect(verdicts([1], { expected: 0.1 })).toEqual(['continue']);
    expect(verdicts([0.09], { fresh: true })).toEqual(['converged']);
    expect(verdicts([0])).toEqual(['converged']);
  });

  it('gives up as soon as the iterations that are left cannot reach the aim', () => {
    expect(verdicts([10, 5])).toEqual(['continue', 'failed']);
    expect(verdicts([1, 2])).toEqual(['continue', 'failed']);
    expect(verdicts([100, 1, 0.3, 0.2]).at(-1)).not.toBe('continue');
  });

  it('takes tiny corrections that do not shrink for noise, but only with a new Jacobian', () => {
    expect(verdicts([1, 0.3, 0.005, 0.006], { fresh: true }).at(-1)).toBe('converged');
    expect(verdicts([0.005, 0.006])).toEqual(['continue', 'failed']);
  });

  it('turns into full Newton with fixed steps, and then measures the rate anew', () => {
    const fixed = { adaptive: false, fresh: true };
    expect(verdicts([10, 5, 9])).toContain('failed');
    expect(verdicts([10, 5, 9], fixed)).toEqual(['continue', 'renew', 'continue']);
    expect(verdicts([10, 20], fixed)).toEqual(['continue', 'retract']);
    expect(verdicts([10, 5, 9, 8], fixed).at(-1)).toBe('failed');
  });
});

describe('with a Jacobian in doubt', () => {
  const check = { excess: () => 1e3 };

  it('never converges, however small the corrections are', () => {
    for (const fresh of [false, true]) {
      for (const sizes of [[0], [1e-6, 1e-12], [1e-9, 1e-9, 1e-9, 1e-9]]) {
        expect(verdicts(sizes, { check, fresh, expected: 1e-3 })).not.toContain('converged');
      }
    }
  });

  it('gives up an old Jacobian at once, and goes on with a new one', () => {
    expect(verdicts([1, 1e-3], { check }).at(-1)).toBe('failed');
    expect(verdicts([1, 1e-3], { check, fresh: true }).at(-1)).toBe('continue');
  });

  it('asks for a second residual before it pays for a probe', () => {
    const test = new ConvergenceTest(
      { ...SOUND, wantsSecond: () => true, matters: (norm) => norm > 1 },
      4,
      true,
    );
    test.begin(0.1, 0.01);
    expect(test.isSettledBy(0.5)).toBe(false);
    expect(test.judge(0.01, 0.1, false)).toBe('continue');
    expect([test.isSettledBy(50), test.isSettledBy(0.5)]).toEqual([false, true]);
  });
});
