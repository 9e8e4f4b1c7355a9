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
