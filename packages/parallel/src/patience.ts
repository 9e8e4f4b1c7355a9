const SHORTEST_SPIN: number = 0.005;
const LONGEST_SPIN: number = 2;

/**
 * How long a waiting rank spins before it sleeps, in milliseconds. Waking costs far more than a
 * message, but spinning takes the core from a rank that may need it. So it spins only for as long
 * as recent waits have made that worthwhile.
 */
export class Patience {
  private spin: number = SHORTEST_SPIN;
  private since: number = -1;

  /** @param crowded There are more ranks than cores. */
  constructor(private readonly crowded: boolean) {}

  /** Call it on each turn of a wait. True when it is time to sleep. */
  isSpent(): boolean {
    const now = performance.now();
    if (this.since < 0) this.since = now;
    return this.crowded || now - this.since > this.spin;
  }

  /** The wait is over, if there was one. */
  finish(): void {
    if (this.since < 0) return;
    const waited = performance.now() - this.since;
    this.since = -1;
    if (waited > LONGEST_SPIN) this.spin = Math.max(this.spin / 4, SHORTEST_SPIN);
    else if (waited > this.spin) this.spin = Math.min(2 * waited, LONGEST_SPIN);
  }
}
