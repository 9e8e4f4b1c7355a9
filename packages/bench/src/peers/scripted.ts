import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rounded } from '../timing.js';
import { decidingRuns, type Comparison } from './compare.js';
import { bestTime, ranked, retime, TARGETS, trace, type Curve } from './curves.js';
import { programPath } from './fresh-process.js';
import { meanRatio } from './report.js';
import { ourSide, type Cost, type Side } from './sides.js';

export interface Request {
  readonly problem: string;
  readonly method: string;
  readonly rtol: number;
  readonly batchMs: number;
  /** A solve that takes longer is broken off. */
  readonly limitMs: number;
}

export interface Answer {
  readonly cost?: Cost;
  readonly state: number[];
  readonly outOfTime?: boolean;
}

/** A peer cannot solve a problem if it takes this many times our time to the last target. */
const PATIENCE: number = 10;
const LEAST_PATIENCE_MS: number = 800;

function scriptedSide(child: ChildProcess, problem: string, limitMs: number): Side {
  let last: Answer = { state: [] };
  let tooTight = 0;
  const run: Side['run'] = async (method, rtol, batchMs) => {
    if (rtol <= tooTight) return undefined;
    child.send({ problem, method, rtol, batchMs, limitMs } satisfies Request);
    const stopped = new AbortController();
    const { signal } = stopped;
    const exit = once(child, 'exit', { signal }).then(() =>
      Promise.reject(new Error(`${method} crashed on ${problem}.`)),
    );
    [last] = (await Promise.race([once(child, 'message'), exit])) as [Answer];
    stopped.abort();
    if (last.outOfTime) tooTight = rtol;
    return last.cost;
  };
  return { run, needsWarming: true, state: async () => last.state };
}

/** How many times the speed of odex and of mathjs we reach, over the targets that they meet. */
export async function againstScriptedPeers(
  comparisons: readonly Comparison[],
): Promise<Record<string, object>> {
  const child = fork(programPath('scripted-peers'), { serialization: 'advanced' });
  const speeds: Record<string, Record<string, number>> = {};
  try {
    for (const { case: one, ours: curves, ladder } of comparisons) {
      const isBest = (curve: Curve): boolean =>
        TARGETS.some((target) => ranked(curves, target)[0] === curve);
      const ours = structuredClone(curves.filter(isBest));
      const limitMs = Math.max(LEAST_PATIENCE_MS, PATIENCE * bestTime(ours, Math.min(...TARGETS)));
      for (const peer of ['odex', 'mathjs']) {
        const side = scriptedSide(child, one.name, limitMs);
        const theirs = [await trace(side, peer, ladder, limitMs / 3)];
        const runs = decidingRuns(one, side, theirs);
        if (runs.length === 0) continue;
        const own = decidingRuns(one, ourSide(one), ours);
        // Our earlier times do not count, as the peer had no turn then.
        for (const { point } of own) point.ms = Infinity;
        await retime([...own, ...runs]);
        (speeds[one.name] ??= {})[peer] = rounded(meanRatio(ours, theirs));
      }
    }
  } finally {
    if (child.connected) child.disconnect();
  }
  return speeds;
}
