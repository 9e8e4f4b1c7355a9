import type { Archive, StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';

/** What is known of a component. It has sunk once a look has found it tiny. */
const UNSEEN: number = 0;
const RESOLVED: number = 1;
const SUNK: number = 2;

/** Up to so many `atol` a component has at most one reliable digit, and from so many it has risen again. */
const TINY: number = 10;
const RISEN: number = 300;
/** The most tests for growth that rising components may add to the regular ones. */
const MAX_EXTRA_TESTS: number = 20;
/** Up to so many tiny components are perturbed one by one; more are perturbed together. */
const MAX_BLOCK: number = 8;
/** The exponent of the growth, over half of the span, that is worth a warning. */
const HARMFUL_GROWTH: number = 5;

type Square = number[][];

function product(a: Square, b: Square, scale: number): Square {
  return a.map((row) => row.map((_, j) => scale * row.reduce((sum, x, k) => sum + x * b[k][j], 0)));
}

const largestEntry = (a: Square): number => Math.max(...a.flat().map(Math.abs));

/** ln ‖exp(J T)‖ − ln ‖exp(J T / 2)‖, by scaling and squaring. Transients cancel in it. */
function growthExponent(J: Square, time: number): number {
  const squarings = Math.max(
    1,
    Math.ceil(Math.log2(100 * J.length * largestEntry(J) * Math.abs(time))),
  );
  if (!(squarings < 200)) return 0;
  let power: Square = J.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let k = 4; k > 0; k--) {
    power = product(J, power, time / 2 ** squarings / k);
    power.forEach((row, i) => row[i]++);
  }
  let [logScale, logNorm, earlier] = [0, 0, 0];
  for (let k = 0; k < squarings; k++) {
    const norm = largestEntry(power);
    earlier = logScale + Math.log(norm);
    power = product(power, power, 1 / norm ** 2);
    logScale = 2 * earlier;
    logNorm = logScale + Math.log(largestEntry(power));
  }
  return logNorm - earlier;
}

/**
 * Watches for components that fall below `atol` and then grow again by themselves, as the infected
 * do between epidemics. Error control ignores them there, and growth magnifies whatever is left.
 */
export class HiddenGrowth<V> {
  private extraTests: number = 0;
  /** Every component is known to be resolved, so that a look has only to confirm it. */
  private settled: boolean = true;
  private readonly status: Uint8Array;
  private scratch: readonly [V, V] | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly atol: number | ArrayLike<number>,
    private readonly direction: number,
  ) {
    this.status = new Uint8Array(context.space.length);
  }

  /** A state that the user has set owes nothing to the values before it. */
  start(y: V): void {
    const values = this.entries(y);
    for (let i = 0; i < values.length; i++) {
      const unchanged = this.status[i] === SUNK && Math.abs(values[i]) <= TINY * this.atolOf(i);
      if (!unchanged) this.status[i] = values[i] === 0 ? UNSEEN : RESOLVED;
      this.settled &&= this.status[i] === RESOLVED;
    }
  }

  /**
   * A component that grows while it is below `atol`, if there is one.
   * @param extent The length of the span.
   * @param regular Whether to test components that have not risen, which costs evaluations.
   */
  look(t: number, y: V, extent: number, regular: boolean): number | undefined {
    const { status } = this;
    const values = this.entries(y);
    if (this.settled && !this.hasTiny(values)) return undefined;
    this.settled = true;
    let sunk = false;
    const risen: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]) / this.atolOf(i);
      if (size <= TINY && status[i] !== UNSEEN) status[i] = SUNK;
      else if (size > TINY && status[i] !== SUNK) status[i] = RESOLVED;
      this.settled &&= status[i] === RESOLVED;
      if (status[i] !== SUNK) continue;
      sunk = true;
      if (size > RISEN) risen.push(i);
    }
    const extra = risen.length > 0 && this.extraTests++ < MAX_EXTRA_TESTS;
    const growing = sunk && (regular || extra) ? this.test(t, values, extent) : undefined;
    for (const i of risen) status[i] = RESOLVED;
    return growing;
  }

  persist(archive: Archive<V>): void {
    this.extraTests = archive.number('extraTests', this.extraTests);
    if (archive.restoring) this.settled = false;
    this.status.set(archive.array('status', Int32Array.from(this.status)));
  }

  private hasTiny(values: Float64Array): boolean {
    if (typeof this.atol !== 'number') return true;
    const limit = TINY * this.atol;
    for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) <= limit) return true;
    return false;
  }

  private atolOf(i: number): number {
    return typeof this.atol === 'number' ? this.atol : this.atol[i];
  }

  private entries(y: V): Float64Array {
    const { space } = this.context;
    return space.flat ? (y as Float64Array) : toArray(space, y);
  }

  /** Whether the state with the sunk components at zero keeps them there, and is unstable. */
  private test(t: number, values: Float64Array, extent: number): number | undefined {
    const { space, rhs } = this.context;
    const [state, slope] = (this.scratch ??= [space.create(), space.create()]);
    const sunk: number[] = [];
    this.status.forEach((status, i) => status === SUNK && sunk.push(i));
    /** The rates of the sunk components, in units of `atol`, with the `seeded` ones at one unit. */
    const rates = (seeded: readonly number[]): Float64Array => {
      const trial = values.slice();
      for (const i of sunk) trial[i] = 0;
      for (const i of seeded) trial[i] = this.atolOf(i);
      space.write(state, trial);
      rhs(t, state, slope);
      return toArray(space, slope).map((rate, i) => rate / this.atolOf(i));
    };
    // A component that others feed is not at the mercy of its own rounding errors.
    const source = rates([]);
    const unfed = sunk.filter((i) => Math.abs(source[i]) * extent <= 1);
    const time = this.direction * extent;
    if (sunk.length > MAX_BLOCK) {
      if (unfed.length < sunk.length) return undefined;
      const together = rates(sunk);
      const mean = sunk.reduce((sum, i) => sum + together[i] - source[i], 0) / sunk.length;
      return (mean * time) / 2 > HARMFUL_GROWTH ? sunk[0] : undefined;
    }
    if (unfed.length === 0) return undefined;
    const columns = unfed.map((j) => rates([j]));
    const J = unfed.map((i) => columns.map((column) => column[i] - source[i]));
    if (!(growthExponent(J, time) > HARMFUL_GROWTH)) return undefined;
    const inflow = J.map((row) => this.direction * row.reduce((sum, x) => sum + x, 0));
    return unfed[inflow.indexOf(Math.max(...inflow))];
  }
}
