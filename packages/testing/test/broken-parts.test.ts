import type {
  Controller,
  LinearSolver,
  LinearSolverContext,
  NonlinearSolver,
  NonlinearSolverContext,
  Stepper,
  StepperContext,
} from 'gnomon-ode';
import { denseSolver } from 'gnomon-ode/linsol';
import { newtonSolver } from 'gnomon-ode/nonlinsol';
import { plainSpace } from 'gnomon-ode/nvector';
import {
  checkController,
  checkLinearSolver,
  checkNonlinearSolver,
  checkStepper,
  checkVectorSpace,
} from 'gnomon-ode/testing';
import { describe, expect, it, vi } from 'vitest';

type Fault<P, C = never> = (sound: P, context: C) => Partial<P>;

function spoil<P extends object>(sound: P, changes: Partial<P>): never {
  return new Proxy({} as P, {
    get(_target, key) {
      const member = Reflect.get(key in changes ? changes : sound, key);
      return typeof member === 'function' ? member.bind(sound) : member;
    },
  }) as never;
}

describe('checkStepper', () => {
  let sharedCalls = 0;
  const faults: Record<string, Fault<Stepper, StepperContext>> = {
    'reach its order:': () => ({ order: 5 }),
    'reach its order backwards': (s) => ({
      attempt: (t, h, y, yNew) => s.attempt(h < 0 ? t + h : t, h, y, yNew),
    }),
    'write yNew and leave y alone': (s) => ({
      attempt(t, h, y, yNew) {
        const error = s.attempt(t, h, y, yNew);
        y.set(yNew);
        return error;
      },
    }),
    'forget an attempt that is not accepted': (s) => ({
      attempt(t, h, y, yNew) {
        const error = s.attempt(t, h, y, yNew);
        s.accept?.(t, h, y, yNew);
        return error;
      },
    }),
    'forget its history on a restart': () => ({ restart: undefined }),
    'share no state with another run': (s) => ({
      attempt: (t, h, y, yNew) => s.attempt(t + 1e-12 * sharedCalls++, h, y, yNew),
    }),
    'work through the vector space alone': (s) => ({
      attempt: (t, h, y, yNew) => s.attempt(t, h, y.subarray(0), yNew),
    }),
    'go on from a checkpoint': () => ({ persist: undefined }),
    'interpolate between the ends': (s) => ({
      interpolant: spoil(Object(s.interpolant), { degree: 2 }),
    }),
    'interpolate to within one of its order': (_, { space }) => {
      let start = space.create();
      const prepare = (_t: number, _h: number, y: Float64Array) => void (start = y);
      return { interpolant: { degree: 1, prepare, evaluate: (_theta, out) => out.set(start) } };
    },
    'take the same steps when they are looked into': (s) => {
      const sound = Object(s.interpolant);
      const prepare = (t: number, h: number, y: Float64Array, yNew: Float64Array) => {
        sound.prepare(t, h, y, yNew);
        yNew[0] += 1e-15;
      };
      return { interpolant: spoil(sound, { prepare }) };
    },
    'meet a tolerance': (s) => ({
      attempt: (t, h, y, yNew) => 1e-6 * Number(s.attempt(t, h, y, yNew)),
    }),
    'recover from a term that was not finite': (s) => {
      let poison = 0;
      return {
        attempt: (t, h, y, yNew) => (poison = 0 * poison + Number(s.attempt(t, h, y, yNew))),
      };
    },
  };
  it.each(Object.entries(faults))('fails a stepper that does not %s', (law, fault) => {
    const broken = (context: StepperContext) => {
      const sound = context.createStepper('sofroniou-spaletta4');
      return spoil(sound, fault(sound, context));
    };
    expect(() => checkStepper(broken)).toThrow(`The stepper fails to ${law}`);
  });

  /** A pair of order 3(2) or 2(1) as a user would write it, with no look at the new state. */
  const pair = (order, A, b, bEmbedded, c) => (context: StepperContext) => {
    const [main, embedded] = [b, bEmbedded].map((weights) =>
      context.createStepper({ A, b: weights, c }, { estimateError: false }),
    );
    const { space, weights } = context;
    const other = space.create();
    return {
      order,
      errorOrder: order - 1,
      attempt(t, h, y, yNew) {
        for (const stepper of [main, embedded]) stepper.restart?.(true);
        main.attempt(t, h, y, yNew);
        embedded.attempt(t, h, y, other);
        space.linearSum(other, 1, other, -1, yNew);
        return space.norm(other, weights);
      },
    };
  };
  it.each([
    ['a switch', pair(2, [[], [0.5]], [0, 1], [1, 0], [0, 0.5])],
    ['a wall', pair(3, [[], [1], [0.25, 0.25]], [1 / 6, 1 / 6, 2 / 3], [0.5, 0.5, 0], [0, 1, 0.5])],
  ])('warns of an estimate that misses %s at the end, and fails it if strict', (what, method) => {
    const message = `The stepper fails to see the whole of its step: its error test misses ${what}`;
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    checkStepper(method);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(message));
    warn.mockRestore();
    expect(() => checkStepper(method, { strict: true })).toThrow(message);
  });
});

describe('checkLinearSolver', () => {
  const faults: Record<string, Fault<LinearSolver, LinearSolverContext<Float64Array>>> = {
    'solve (M − γJ) x = b': (s) => ({ factor: (gamma, t) => s.factor(1.01 * gamma, t) }),
    'factor one J for several γ': (s) => ({ factor: (gamma, t) => s.factor(Math.abs(gamma), t) }),
    'take a new J': (s, { work }) => ({
      linearize: (t, y, fy, h) => (work.jacobians > 0 ? undefined : s.linearize(t, y, fy, h)),
    }),
    'solve b = 0': (s) => ({
      solve: (b, tolerance) => (b[0] === 0 ? void b.fill(NaN) : s.solve(b, tolerance)),
    }),
    'solve complex systems': (s) => ({
      factorComplex: (re, im, t) => s.factorComplex?.(re, -im, t),
    }),
    'report a singular matrix': (s) => ({
      factor: (gamma, t) => void s.factor(gamma, t),
      solve: (b, tolerance) => void s.solve(b, tolerance),
    }),
    'go on from a checkpoint': () => ({ persist: undefined }),
  };
  it.each(Object.entries(faults))('fails a solver that does not %s', (law, fault) => {
    const broken = (context: LinearSolverContext<Float64Array>) => {
      const sound = denseSolver(context);
      return spoil(sound, fault(sound, context));
    };
    expect(() => checkLinearSolver(broken as never)).toThrow(`The linear solver fails to ${law}`);
  });
});

describe('checkNonlinearSolver', () => {
  const faults: Record<string, Fault<NonlinearSolver>> = {
    'solve the stage equation': (s) => ({ solve: (_t, g, base, z) => s.solve(0, g, base, z, 1) }),
    'report an equation with no solution': (s) => ({
      solve: (...values) => void s.solve(...values),
    }),
    'damp with no effect': (s) => ({ damp: () => s.reset?.() }),
    'go on from a checkpoint': () => ({ persist: undefined }),
  };
  it.each(Object.entries(faults))('fails a solver that does not %s', (law, fault) => {
    const broken = (context: NonlinearSolverContext<Float64Array>) => {
      const sound = newtonSolver(context);
      return spoil(sound, fault(sound, undefined as never));
    };
    expect(() => checkNonlinearSolver(broken as never)).toThrow(`solver fails to ${law}`);
  });
});

describe('checkController', () => {
  const proportionalIntegral = (): Controller => {
    let last = 1;
    return {
      propose: (_h, error, order) => (last ** 0.3 / error ** 0.8) ** (1 / (order + 1)),
      accept: (_h, error) => void (last = error),
      reset: () => void (last = 1),
      persist: (archive) => void (last = archive.number('last', last)),
    };
  };
  const faults: Record<string, Fault<Controller>> = {
    'propose positive, finite ratios': () => ({ propose: (_h, error) => 2 - error }),
    'shrink the step': () => ({ propose: (_h, error) => Math.min(error ** 0.01, 2) + 0.01 }),
    'propose without changing its state': (c) => ({
      propose: (h, error, order) => [c.propose(h, error, order), c.accept(h, error)][0] as number,
    }),
    'treat backward steps alike': (c) => ({
      propose: (h, e, order) => c.propose(h, e + h / 9, order),
    }),
    'forget its history': () => ({ reset: () => undefined }),
    'settle near the tolerance': (c) => ({
      propose: (h, e, order) => c.propose(h, 500 * e, order),
    }),
    'go on from a checkpoint': () => ({ persist: undefined }),
  };
  it('passes a sound one', () => checkController(proportionalIntegral));
  it.each(Object.entries(faults))('fails a controller that does not %s', (law, fault) => {
    const broken = () => {
      const sound = proportionalIntegral();
      return spoil(sound, fault(sound, undefined as never));
    };
    expect(() => checkController(broken)).toThrow(`The controller fails to ${law}`);
  });
});

describe('checkVectorSpace', () => {
  it('fails a space whose sum goes wrong when the output is an input', () => {
    const broken = (length: number) =>
      spoil(plainSpace(length), {
        linearSum(out, a, x, b, y) {
          x.forEach((entry, i) => (out[i] = a === 0 ? 0 : a * entry));
          if (b !== 0) y.forEach((entry, i) => (out[i] += b * entry));
        },
      });
    expect(() => checkVectorSpace(broken)).toThrow(/^The vector space fails on linearSum:[^\n]*$/);
  });
});
