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

/** The share of the step, at its end, in which a switch in time has raised the term. */
const LATE_SHARE: number = 0.002;
/** What the raised term adds to the solution in that time, in tolerances. */
const IMPULSE: number = 1000;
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

const OBSTACLES: Readonly<Record<string, Obstacle>> = {
  'a switch just before the end of a step': {
    region:
      ({ t, h }) =>
      (time) =>
        (time - t) / h > 1 - LATE_SHARE,
    isResolved: (moved) => Math.abs(moved / IMPULSE - 1) < 0.1,
  },
  // A stage at the end of the step does not find this one if it is no better than Euler's method.
  'a wall around the new state': {
    region:
      ({ end, eulerEnd, tolerance }) =>
      (_time, y) => {
        const gap = (from: Float64Array): number =>
          distance(from.subarray(0, y.length), end.subarray(0, y.length));
        return gap(y) < 5 * tolerance + gap(eulerEnd) / 2;
      },
    isResolved: (moved) => moved > 1,
  },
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

/** Repeats a step that has passed, with the obstacle in one term. It must fail, or resolve it. */
function notices(
  obstacle: Obstacle,
  name: TermName,
  problem: Problem,
  options: Options & { method: MethodChoice },
): boolean {
  const jump: Jump = { isOn: undefined, height: 0 };
  let noticed: boolean | undefined;
  const method = intercepted(options.method, (stepper, context) => ({
    attempt(t, h, y, yNew): number | StepFailure {
      const { space, progress } = context;
      const smooth = stepper.attempt(t, h, y, yNew);
      const passed = typeof smooth === 'number' && smooth <= 1;
      if (!passed || progress.steps < WARM_UP || noticed !== undefined) return smooth;
      const end = toArray(space, yNew);
      context.rhs(t, y, yNew);
      space.linearSum(yNew, 1, y, h, yNew);
      const tolerance = context.tolerance.rtol;
      jump.isOn = obstacle.region({ t, h, end, eulerEnd: toArray(space, yNew), tolerance });
      jump.height = (IMPULSE * tolerance) / (LATE_SHARE * h);
      const error = stepper.attempt(t, h, y, yNew);
      const rejected = typeof error !== 'number' || !(error <= 1);
      noticed = rejected || obstacle.isResolved(distance(toArray(space, yNew), end) / tolerance);
      jump.isOn = undefined;
      return stepper.attempt(t, h, y, yNew);
    },
  }));
  const run = createIntegrator(withJump(problem, name, jump), { ...options, method });
  while (noticed === undefined && run.step());
  return noticed === true;
}

/**
 * An error estimate that takes no slope at the new state lets a step run into a contact or a switch
 * unchecked. This puts each of the two into each term in turn.
 */
export function ensureEndIsSeen(method: MethodChoice, problem: Problem, options: Options): void {
  const terms = TERMS.filter((name) => problem[name] !== undefined);
  const misses = Object.entries(OBSTACLES).flatMap(([what, obstacle]) => {
    const blind = terms.filter((name) => !notices(obstacle, name, problem, { ...options, method }));
    return blind.length > 0 ? [`${what} (in ${blind.join(', ')})`] : [];
  });
  ensure(misses.length === 0, `its error test misses ${misses.join(', and ')}`);
}
