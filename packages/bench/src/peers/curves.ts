import { costBetween } from '../timing.js';
import type { Cost, Side } from './sides.js';

/** The achieved errors at which times are compared. */
export const TARGETS: readonly number[] = [1e-4, 1e-6, 1e-8];

/** One run on a work-precision curve. */
export interface Point extends Cost {
  readonly rtol: number;
  readonly error: number;
}

/** The runs of one method, from the loosest tolerance to the tightest. */
export interface Curve {
  readonly method: string;
  readonly points: Point[];
}

/** How to trace the curves of one problem. */
export interface Ladder {
  /** Tolerances in each power of ten. */
  readonly perDecade: number;
  /** How long each run is repeated. */
  readonly batchMs: number;
  errorOf(state: ArrayLike<number>): number;
}

const WARM_UP_BATCH_MS: number = 20;
const WARM_UP_PATIENCE_MS: number = 100;
const TURN_MS: number = 2;
const LEAST_ROUNDS: number = 2;
const MOST_ROUNDS: number = 12;
/** Beyond the least rounds, one run is repeated for no longer than this. */
const RETIMING_MS: number = 250;
const LOOSEST_EXPONENT: number = 2;
const TIGHTEST_EXPONENT: number = 14;

/** The largest error of a component, relative to its size plus `scale`. */
export function scaledError(
  state: ArrayLike<number>,
  reference: ArrayLike<number>,
  scale: number,
): number {
  let worst = 0;
  for (let i = 0; i < reference.length; i++) {
    worst = Math.max(worst, Math.abs(state[i] - reference[i]) / (Math.abs(reference[i]) + scale));
  }
  return worst;
}

/**
 * The runs on either side of `target`. All tighter tolerances must meet it too, so that no method
 * wins by a lucky cancellation. If even the loosest meets it, that run stands alone.
 */
export function bracket({ points }: Curve, target: number): Point[] {
  let first = points.length;
  while (first > 0 && points[first - 1].error <= target) first--;
  return first === points.length ? [] : points.slice(Math.max(first - 1, 0), first + 1);
}

/** A cost at the error `target`, by interpolation in the logarithms; infinite if it is not met. */
export function costAt(curve: Curve, target: number, cost: keyof Cost = 'ms'): number {
  const [loose, tight] = bracket(curve, target);
  if (!tight) return loose?.[cost] ?? Infinity;
  if (loose[cost] >= tight[cost]) return tight[cost];
  return costBetween(loose, tight, target, cost);
}

/** The curves that meet `target`, the quickest first. */
export function ranked(curves: readonly Curve[], target: number): Curve[] {
  return curves
    .filter((curve) => costAt(curve, target) < Infinity)
    .sort((a, b) => costAt(a, target) - costAt(b, target));
}

/** The least time in which any of the curves meets `target`. */
export function bestTime(curves: readonly Curve[], target: number): number {
  return Math.min(...curves.map((curve) => costAt(curve, target)));
}

/** Solves until V8 has stopped making that quicker. */
async function warmUp(side: Side, method: string, rtol: number): Promise<void> {
  let best = Infinity;
  for (let idleMs = 0, batch = 0; idleMs < WARM_UP_PATIENCE_MS && batch < 40; batch++) {
    const cost = await side.run(method, rtol, WARM_UP_BATCH_MS);
    if (!cost || cost.ms > WARM_UP_PATIENCE_MS) return;
    idleMs = cost.ms < 0.9 * best ? 0 : idleMs + Math.max(cost.ms, WARM_UP_BATCH_MS);
    best = Math.min(best, cost.ms);
  }
}

/** Tightens the tolerance until the last target is well met, or a run takes over `limitMs`. */
export async function trace(
  side: Side,
  method: string,
  ladder: Ladder,
  limitMs: number,
): Promise<Curve> {
  const { perDecade, batchMs } = ladder;
  const last = Math.min(...TARGETS);
  const points: Point[] = [];
  if (side.needsWarming) await warmUp(side, method, batchMs > 0 ? 1e-6 : 1e-3);
  for (let k = LOOSEST_EXPONENT * perDecade; k <= TIGHTEST_EXPONENT * perDecade; k++) {
    const rtol = Number((10 ** (-k / perDecade)).toPrecision(3));
    let cost = await side.run(method, rtol, batchMs);
    if (cost && cost.ms > limitMs && batchMs > 0) {
      // A new branch may have made V8 compile again, which is no reason to give a method up.
      if (side.needsWarming) await side.run(method, rtol, WARM_UP_PATIENCE_MS / 2);
      cost = await side.run(method, rtol, batchMs);
    }
    const error = cost ? ladder.errorOf(await side.state()) : NaN;
    if (!cost || !(error < Infinity)) continue;
    points.push({ ...cost, rtol, error });
    const settled =
      points.length >= perDecade && points.slice(-perDecade).every((point) => point.error <= last);
    if (settled || (points.length > 1 && points.slice(-2).every((point) => point.ms > limitMs)))
      break;
    if (cost.ms > 2 * limitMs && points.length > 1) break;
  }
  return { method, points };
}

/** The runs around each target. */
export function runsAround(
  side: Side,
  curves: readonly Curve[],
  targets: readonly number[] = TARGETS,
): Repeatable[] {
  return curves.flatMap((curve) =>
    targets
      .flatMap((target) => bracket(curve, target))
      .map((point) => ({ side, method: curve.method, point })),
  );
}

/** A run of a curve, with what it takes to repeat it. */
export interface Repeatable {
  readonly side: Side;
  readonly method: string;
  readonly point: Point;
}

/**
 * Times runs again, and keeps the best time of each. They take short turns, since a shared
 * machine's speed changes by half from one moment to the next.
 */
export async function retime(
  runs: readonly Repeatable[],
  rounds: number = MOST_ROUNDS,
): Promise<void> {
  const unique = [...new Map(runs.map((run) => [run.point, run])).values()];
  unique.sort((a, b) => a.point.error - b.point.error);
  for (let round = 0; round < rounds; round++) {
    for (const { side, method, point } of unique) {
      if (round >= LEAST_ROUNDS && round * point.ms > RETIMING_MS) continue;
      const ms = (await side.run(method, point.rtol, TURN_MS))?.ms ?? Infinity;
      point.ms = Math.min(point.ms, ms);
    }
  }
}
