import { RetryStep, type MethodChoice, type Problem, type Stepper } from '@gnomon-ode/core';
import { check, isRecord, toArray } from '@gnomon-ode/core/internal';
import { createIntegrator, solve, type Options } from '@gnomon-ode/gnomon';
import type { KnownProblem, ProblemForm } from '../known-problems.js';
import { distance, measureOrder } from '../measure-order.js';
import { buildStepper, intercepted, problemFor, type Intercept } from '../probes.js';
import { ensureWholeStepIsSeen } from './whole-step.js';
import { ensure, ensureClose, ensureRestorable, runLaws, warnOfLaws, type Laws } from './laws.js';
import { opaqueProblem, opaqueSpace, wrapCallbacks, type OpaqueVector } from './opaque-space.js';

/** What `checkStepper` runs a method on. */
export interface StepperCheckOptions {
  /** A form of `knownProblem`, or a smooth problem. By default, a form that suits the method. */
  readonly problem?: ProblemForm | KnownProblem;
  /** The order to demand with fixed steps. By default, the stepper's own `order`. */
  readonly order?: number;
  /** As for `measureOrder`: for a method that magnifies round-off, where its errors level off. */
  readonly floor?: number;
  /**
   * Also demand that the error estimate sees a switch anywhere in a step, and a wall at its end.
   * Without it, a method that misses them passes with a warning on the console.
   */
  readonly strict?: boolean;
  /** More options for every run, such as `container`. */
  readonly options?: Options;
}

/** A method on a problem, with the settings of a short run of each sort. */
interface Subject {
  readonly method: MethodChoice;
  readonly known: KnownProblem;
  readonly stepper: Stepper<unknown>;
  readonly order: number;
  readonly floor: number | undefined;
  readonly options: Options;
  readonly fixed: Options;
  readonly adaptive: Options;
}

const STEPS: number = 8;
const ORDER_SLACK: number = 0.4;
const TOLERANCE: number = 1e-5;
/** How far two runs may differ whose implicit stages and inner steps are right to 1e-11. */
const SOLVER_NOISE: number = 1e-8;
const TERMS: RegExp = /^(rhs|explicit|implicit|fast|diffusion|advection|reaction|parts|force)$/;

function createSubject(method: MethodChoice, settings: StepperCheckOptions): Subject {
  const { options = {}, problem } = settings;
  const known = typeof problem === 'object' ? problem : problemFor(method, options, problem);
  const stepper = buildStepper(method, known.problem, options);
  const order = settings.order ?? stepper.order;
  const [start, end] = known.problem.tspan;
  const step = Math.abs(end - start) / STEPS;
  const fixed = { rtol: 1e-11, atol: 1e-11, ...options, method, fixedStep: step };
  const adaptive = { rtol: TOLERANCE, atol: TOLERANCE, ...options, method, maxStep: step };
  return { method, known, stepper, order, floor: settings.floor, options, fixed, adaptive };
}

function finalError({ problem, exact }: KnownProblem, options: Options): number {
  return distance(solve(problem, options).final, exact(problem.tspan[1]));
}

function reversed({ problem, exact }: KnownProblem): KnownProblem {
  const [start, end] = problem.tspan;
  const y = Array.from(exact(end));
  const split = problem.u0?.length;
  const state = split === undefined ? { y0: y } : { u0: y.slice(0, split), v0: y.slice(split) };
  return { problem: { ...problem, ...state, tspan: [end, start] }, exact };
}

/** Finer steps are tried only if coarse ones leave a doubt. */
function ensureOrder(subject: Subject, problem: KnownProblem, order: number, dense: boolean): void {
  const { method, options, floor } = subject;
  const measure = (steps?: number[]): number =>
    measureOrder(method, { problem, options, dense, steps, floor }).order;
  if (measure(order > 5 ? [8, 12, 16, 24] : [8, 16]) >= order - ORDER_SLACK / 2) return;
  const measured = measure();
  const slack = Math.max(ORDER_SLACK, order / 10);
  ensure(measured >= order - slack, `the order is ${measured.toFixed(2)}, not ${order}`);
}

const watchState: Intercept = (stepper, { space }) => ({
  attempt(t, h, y, yNew) {
    const before = toArray(space, y);
    space.fill(yNew, NaN);
    const outcome = stepper.attempt(t, h, y, yNew);
    ensureClose('y after the attempt', toArray(space, y), before);
    return outcome;
  },
});

const discardAttempts: Intercept = (stepper) => ({
  attempt(t, h, y, yNew) {
    stepper.attempt(t, 0.6 * h, y, yNew);
    return stepper.attempt(t, h, y, yNew);
  },
});

function stepLaws(subject: Subject): Laws {
  const { method, known, order, fixed } = subject;
  const { problem } = known;
  const [start, end] = problem.tspan;
  let plain: Float64Array | undefined;
  const ensureUsual = (state: Float64Array, tolerance: number): void =>
    ensureClose('the final state', state, (plain ??= solve(problem, fixed).final), tolerance);
  return {
    'reach its order': () => ensureOrder(subject, known, order, false),
    'reach its order backwards': () => ensureOrder(subject, reversed(known), order, false),
    'write yNew and leave y alone': () =>
      ensureUsual(solve(problem, { ...fixed, method: intercepted(method, watchState) }).final, 0),
    'forget an attempt that is not accepted'() {
      const { final } = solve(problem, { ...fixed, method: intercepted(method, discardAttempts) });
      ensureUsual(final, SOLVER_NOISE);
    },
    'forget its history on a restart'() {
      const run = createIntegrator(problem, fixed);
      const first = run.y;
      for (let i = 0; i < 3; i++) run.step();
      run.reset(start, first);
      ensureUsual(run.advanceTo(end), SOLVER_NOISE);
    },
    'share no state with another run'() {
      const [run, other] = [problem, reversed(known).problem].map((each) =>
        createIntegrator(each, fixed),
      );
      while (run.step()) other.step();
      ensureUsual(run.y, 0);
    },
    'work through the vector space alone'() {
      // The callbacks of a wave problem take its two halves, which needs vectors that can be cut.
      if (problem.u0) return;
      const options = { ...fixed, vectors: opaqueSpace } as unknown as Options<OpaqueVector>;
      ensureUsual(solve(opaqueProblem(problem), options).final, SOLVER_NOISE);
    },
    'go on from a checkpoint to the same bits': () => ensureRestorable(problem, fixed),
  };
}

/** The ends of each step are met, and the samples that `dense` keeps tell the whole polynomial. */
function ensureInterpolant({ known: { problem }, fixed }: Subject): void {
  const run = createIntegrator(problem, fixed);
  const solution = solve(problem, { ...fixed, dense: true });
  for (let from = run.t, before = run.y; run.step(); from = run.t, before = run.y) {
    const at = (theta: number): number => from + theta * (run.t - from);
    const near = 1e-6 * distance(run.y, before) + SOLVER_NOISE;
    ensureClose('the start of a step', run.interpolate(at(1e-9)), before, near);
    ensureClose('the end of a step', run.interpolate(at(1 - 1e-9)), run.y, near);
    const inside = run.interpolate(at(0.37));
    ensureClose('a polynomial of its degree', solution.at(at(0.37)), inside, 1e-10);
  }
}

function interpolantLaws(subject: Subject, runs: readonly Options[]): Laws {
  const { known, order } = subject;
  return {
    'interpolate between the ends of its steps': () => ensureInterpolant(subject),
    'interpolate to within one of its order': () =>
      ensureOrder(subject, known, Math.max(1, order - 1), true),
    'take the same steps when they are looked into'() {
      for (const options of runs) {
        const looked = solve(known.problem, { ...options, dense: true });
        ensureClose('the final state', looked.final, solve(known.problem, options).final);
      }
    },
  };
}

/** In the second and the fifth attempt, a term refuses one trial state past the step's start. */
function withRefusals(
  problem: Problem,
  method: MethodChoice,
): { problem: Problem; method: MethodChoice } {
  let attempts = 0;
  let start: number | undefined;
  return {
    problem: wrapCallbacks(problem, (callback, key) => (t: unknown, ...values: unknown[]) => {
      if (start === undefined || t === start || !TERMS.test(key)) return callback(t, ...values);
      start = undefined;
      throw new RetryStep();
    }),
    method: intercepted(method, (stepper) => ({
      attempt(t, h, y, yNew) {
        if ([2, 5].includes(++attempts)) start = t;
        const outcome = stepper.attempt(t, h, y, yNew);
        start = undefined;
        return outcome;
      },
    })),
  };
}

function adaptiveLaws(subject: Subject): Laws {
  const { known, adaptive } = subject;
  // A first-order method takes many steps, and each adds its error.
  const ensureAccurate = (problem: Problem, options: Options): void => {
    const { final, stats } = solve(problem, options);
    const allowed = TOLERANCE * Math.max(50, 3 * stats.steps);
    ensureClose('the final state', final, known.exact(problem.tspan[1]), allowed);
  };
  return {
    'meet a tolerance'() {
      ensureAccurate(known.problem, { ...adaptive, maxStep: Infinity });
      const [loose, tight] = [1e-3, 1e-6].map((rtol) =>
        finalError(known, { ...adaptive, maxStep: Infinity, rtol, atol: rtol }),
      );
      ensure(
        tight < loose || tight < 1e-6,
        `tightening it takes the error from ${loose} to ${tight}`,
      );
    },
    'recover from a term that was not finite'() {
      const { problem, method } = withRefusals(known.problem, subject.method);
      ensureAccurate(problem, { ...adaptive, method });
    },
    'go on adaptively from a checkpoint to the same bits': () =>
      ensureRestorable(known.problem, adaptive),
  };
}

/**
 * Tests a method against the stepper contract: its order in both directions, retries, restarts,
 * other vector spaces, its interpolant, its error estimate and checkpoints. Throws an error that
 * names every promise that is broken.
 */
export function checkStepper(method: MethodChoice, settings: StepperCheckOptions = {}): void {
  check.fields({
    problem: check.expecting('a form or a problem', (x) => typeof x === 'string' || isRecord(x)),
    order: check.positive,
    floor: check.nonNegative,
    strict: check.boolean,
    options: check.expecting('an object', isRecord),
  })(settings, 'options');
  const subject = createSubject(method, settings);
  const adapts = subject.stepper.errorOrder !== undefined;
  const strictLaws: Laws = {
    'see the whole of its step': () =>
      ensureWholeStepIsSeen(method, subject.known.problem, subject.adaptive),
  };
  runLaws('The stepper fails to', {
    ...stepLaws(subject),
    ...interpolantLaws(subject, adapts ? [subject.fixed, subject.adaptive] : [subject.fixed]),
    ...(adapts ? adaptiveLaws(subject) : {}),
    ...(adapts && settings.strict ? strictLaws : {}),
  });
  if (adapts && !settings.strict) warnOfLaws('The stepper fails to', strictLaws);
}
