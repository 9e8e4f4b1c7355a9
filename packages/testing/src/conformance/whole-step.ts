import type { Matrix, MethodChoice, Problem, StepFailure } from '@gnomon-ode/core';
import { isList, toArray } from '@gnomon-ode/core/internal';
import { createIntegrator, type Options } from '@gnomon-ode/gnomon';
import { distance } from '../measure-order.js';
import { intercepted } from '../probes.js';
import { ensure } from './laws.js';
import { wrapCallbacks } from './opaque-space.js';

const TERMS = [
  'rhs',
  'explicit',
  'implicit',
  'fast',
  'diffusion',
  'advection',
  'reaction',
  'parts',
  'matrix',
  'drift',
  'force',
  'damping',
] as const;
type TermName = (typeof TERMS)[number];

/** What the raised term would add to the solution over a whole step, in tolerances. */
const IMPULSE: number = 5e5;
/** Where a switch is put, as shares of the step: next to both ends, and every twentieth between. */
const SWITCHES: readonly number[] = [
  0.002,
  ...Array.from({ length: 20 }, (_, k) => (k + 0.5) / 20),
  0.998,
];
/** The steps with a switch are this many times shorter, so that it cannot show through the Jacobian. */
const SHORTENING: number = 1e4;
/** The steps before the trial, in which a multistep method builds up its history. */
const WARM_UP: number = 3;

/** A constant that is added to the first component of a term, wherever `isOn` holds. */
interface Jump {
  isOn: ((t: number, y: Float64Array) => boolean) | undefined;
  height: number;
}

/** A step that has passed the error test on the smooth problem. */
interface SmoothStep {
  readonly t: number;
  readonly h: number;
  readonly end: Float64Array;
  /** Where Euler's method would have ended. */
  readonly eulerEnd: Float64Array;
  readonly tolerance: number;
}

interface Obstacle {
  region(step: SmoothStep): NonNullable<Jump['isOn']>;
  /** Whether a step that passes all the same, and has moved by so many tolerances, is right. */
  isResolved(moved: number): boolean;
}

function switchAt(share: number): Obstacle {
  return {
    region:
      ({ t, h }) =>
      (time) =>
        (time - t) / h > share,
    isResolved: (moved) => Math.abs(moved / IMPULSE - (1 - share)) < 1e-3,
  };
}

/** A stage at the end of the step does not find this one if it is no better than Euler's method. */
const WALL: Obstacle = {
  region:
    ({ end, eulerEnd, tolerance }) =>
    (_time, y) => {
      const gap = (from: Float64Array): number =>
        distance(from.subarray(0, y.length), end.subarray(0, y.length));
      return gap(y) < 5 * tolerance + gap(eulerEnd) / 2;
    },
  isResolved: (moved) => moved > 1,
};

function withJump(problem: Problem, name: TermName, jump: Jump): Problem {
  const outputAt = name === 'drift' || name === 'damping' ? 3 : 2;
  let isFirst = true;
  const term = wrapCallbacks(problem[name], (callback) => {
    if (!isFirst) return callback;
    isFirst = false;
    return (...values: unknown[]): unknown => {
      const result = callback(...values);
      const y = values[1] as Float64Array;
      if (!jump.isOn?.(values[0] as number, y)) return result;
      if (name === 'matrix') (values[2] as Matrix).add(0, 0, jump.height / y[0]);
      else ((isList(result) ? result : values[outputAt]) as number[])[0] += jump.height;
      return result;
    };
  });
  return { ...problem, [name]: term };
}

/**
 * Repeats a step that has passed, with each obstacle in turn in one term. Returns the index of the
 * first that neither fails the step nor is resolved by it, or -1.
 */
function firstMissed(
  obstacles: readonly Obstacle[],
  name: TermName,
  problem: Problem,
  options: Options & { method: MethodChoice },
): number {
  const jump: Jump = { isOn: undefined, height: 0 };
  let missed: number | undefined;
  const method = intercepted(options.method, (stepper, context) => ({
    attempt(t, h, y, yNew): number | StepFailure {
      const { space, progress } = context;
      const smooth = stepper.attempt(t, h, y, yNew);
      const passed = typeof smooth === 'number' && smooth <= 1;
      if (!passed || progress.steps < WARM_UP || missed !== undefined) return smooth;
      const end = toArray(space, yNew);
      context.rhs(t, y, yNew);
      space.linearSum(yNew, 1, y, h, yNew);
      const tolerance = context.tolerance.rtol;
      const step = { t, h, end, eulerEnd: toArray(space, yNew), tolerance };
      jump.height = (IMPULSE * tolerance) / h;
      missed = obstacles.findIndex((obstacle) => {
        jump.isOn = obstacle.region(step);
        const error = stepper.attempt(t, h, y, yNew);
        if (typeof error !== 'number' || !(error <= 1)) return false;
        return !obstacle.isResolved(distance(toArray(space, yNew), end) / tolerance);
      });
      jump.isOn = undefined;
      return stepper.attempt(t, h, y, yNew);
    },
  }));
  const run = createIntegrator(withJump(problem, name, jump), { ...options, method });
  while (missed === undefined && run.step());
  return missed ?? 0;
}

/**
 * An error estimate may give no weight to a part of the step, most often to its end. The step can
 * then cross a switch or run into a wall unchecked. This puts both into each term in turn.
 */
export function ensureWholeStepIsSeen(
  method: MethodChoice,
  problem: Problem,
  options: Options,
): void {
  const short = { ...options, method, maxStep: (options.maxStep ?? Infinity) / SHORTENING };
  const misses = TERMS.filter((name) => problem[name] !== undefined).flatMap((name) => {
    const share = SWITCHES[firstMissed(SWITCHES.map(switchAt), name, problem, short)];
    const missesWall = firstMissed([WALL], name, problem, { ...options, method }) === 0;
    return [
      ...(share === undefined ? [] : [`a switch in ${name} at ${share} of the step`]),
      ...(missesWall ? [`a wall in ${name} around the new state`] : []),
    ];
  });
  ensure(misses.length === 0, `its error test misses ${misses.join(', and ')}`);
}
