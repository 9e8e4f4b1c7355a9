/**
 * The best time of each contender in milliseconds a call. They take turns, so that a change in the
 * machine's load falls on all alike. Quick calls are repeated to fill `batchMs`.
 */
export function sideBySide<K extends string>(
  contenders: Record<K, () => unknown>,
  { rounds = 5, batchMs = 30 }: { rounds?: number; batchMs?: number } = {},
): Record<K, number> {
  const best = {} as Record<K, number>;
  for (let round = 0; round < rounds; round++) {
    for (const name of Object.keys(contenders) as K[]) {
      const start = performance.now();
      let calls = 0;
      let elapsed: number;
      do {
        contenders[name]();
        calls++;
        elapsed = performance.now() - start;
      } while (elapsed < batchMs);
      best[name] = Math.min(best[name] ?? Infinity, elapsed / calls);
    }
  }
  return best;
}

/** Three significant digits, which is all that a timing has. */
export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/**
 * Milliseconds a call, over calls that fill `batchMs`. It is the smaller of the time on the wall
 * and the process's own, which leaves out what other processes took.
 */
export function batchTime(task: () => unknown, batchMs: number): number {
  const cpuAtStart = process.cpuUsage();
  const start = performance.now();
  let calls = 0;
  let elapsed: number;
  do {
    task();
    calls++;
    elapsed = performance.now() - start;
  } while (elapsed < batchMs);
  const { user, system } = process.cpuUsage(cpuAtStart);
  return Math.min(elapsed, (user + system) / 1000) / calls;
}

/** The mean of ratios. */
export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The cost of the error `target`, on a line in log-log axes between two runs that bracket it. */
export function costBetween<K extends string>(
  loose: Record<K | 'error', number> | undefined,
  tight: Record<K | 'error', number>,
  target: number,
  cost: K,
): number {
  if (loose === undefined) return tight[cost];
  const share = Math.log(loose.error / target) / Math.log(loose.error / tight.error);
  return loose[cost] ** (1 - share) * tight[cost] ** share;
}
