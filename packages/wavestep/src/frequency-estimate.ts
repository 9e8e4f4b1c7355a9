import type { Archive, Derivative, StepperContext } from '@gnomon-ode/core';

const MAX_ITERATIONS: number = 12;
/** The relative change of the frequency at which the iteration stops. */
const SETTLED: number = 0.005;
/** The most calls for an estimate that are let pass before one is made. */
const MAX_PATIENCE: number = 64;

/** A state, with its drift and force. */
export interface Point<V> {
  readonly t: number;
  readonly y: V;
  readonly drift: V;
  readonly force: V;
}

/**
 * The highest frequency, by power iteration on ∂drift/∂v ∂force/∂u. Estimates that tell nothing new
 * become rarer, so that a run that accuracy limits pays next to nothing.
 */
export class FrequencyEstimate<V> {
  /** The last estimate, or 0. */
  value: number = 0;
  private patience: number = 1;
  private waited: number = 0;
  private vectors: { mode: V; state: V; slope: V } | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly drift: Derivative<V>,
    private readonly force: Derivative<V>,
  ) {}

  /** The vector that the next estimate starts from. */
  get mode(): V {
    return this.workspace().mode;
  }

  /** Makes `mode` a vector with a share of every frequency: a chirp. */
  seed(): void {
    const { space } = this.context;
    const { length, offset = 0 } = space;
    const entries = Float64Array.from({ length }, (_, i) => Math.cos((offset + i) ** 2));
    space.write(this.mode, entries);
  }

  /** Counts a reason for a new estimate, and says whether one is due. */
  isDue(): boolean {
    return ++this.waited >= this.patience;
  }

  /** @param relevant The frequency below which the present step is in no danger. */
  renew(point: Point<V>, relevant: number): void {
    const frequency = this.iterate(point, relevant);
    const news = frequency > relevant && Math.abs(frequency - this.value) > 0.05 * frequency;
    this.patience = news ? 1 : Math.min(4 * this.patience, MAX_PATIENCE);
    this.waited = 0;
    this.value = frequency;
  }

  reset(): void {
    this.value = this.waited = 0;
    this.patience = 1;
  }

  persist(archive: Archive<V>): void {
    this.value = archive.number('value', this.value);
    this.patience = archive.number('patience', this.patience);
    this.waited = archive.number('waited', this.waited);
    if (this.value > 0) archive.vector('mode', this.mode);
  }

  private iterate(point: Point<V>, relevant: number): number {
    const { space } = this.context;
    const { mode } = this;
    let frequency = 0;
    for (let k = 0; k < MAX_ITERATIONS; k++) {
      const before = space.dot(mode, mode);
      if (!this.differentiate(this.force, point, point.force)) return 0;
      if (!this.differentiate(this.drift, point, point.drift)) return 0;
      const after = space.dot(mode, mode);
      if (!(after > 0 && after < Infinity)) return 0;
      space.linearSum(mode, 1 / Math.sqrt(after), mode, 0, mode);
      // The start may have a part in v, which the first product drops.
      if (k === 0) continue;
      const last = frequency || this.value;
      frequency = (after / before) ** 0.25;
      if (frequency < relevant || Math.abs(frequency - last) < SETTLED * frequency) break;
    }
    return frequency;
  }

  /** Multiplies `mode` by the Jacobian of a term. False if it is zero or not finite. */
  private differentiate(term: Derivative<V>, { t, y }: Point<V>, centre: V): boolean {
    const { space, weights } = this.context;
    const { mode, state, slope } = this.workspace();
    // Well within the tolerance, but above the rounding of the entries that the mode moves.
    space.multiply(state, mode, y);
    const moved = Math.sqrt(space.globalLength * space.dot(state, state)) / space.dot(mode, mode);
    const delta = Math.max(1e-3 / space.norm(mode, weights), 1e-8 * moved);
    if (!(delta > 0 && delta < Infinity)) return false;
    space.linearSum(state, 1, y, delta, mode);
    term(t, state, slope);
    space.linearSum(mode, 1 / delta, slope, -1 / delta, centre);
    return true;
  }

  private workspace(): { mode: V; state: V; slope: V } {
    const { space } = this.context;
    return (this.vectors ??= {
      mode: space.create(),
      state: space.create(),
      slope: space.create(),
    });
  }
}
