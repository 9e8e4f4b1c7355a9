import { InputError, type Archive, type Interpolant, type StepperContext } from '@gnomon-ode/core';
import { hermiteDegree, hermiteInterpolant } from '../hermite.js';

/** The relative move of the state over which the quantity is differenced. */
const MOVE: number = 1e-3;
/** A rate counts as zero up to so many roundings, and this share of the second difference. */
const ROUNDINGS: number = 1e3 * Number.EPSILON;
const TRUNCATION: number = 1e-6;
/** A look costs an evaluation. Between looks, only a drift within the tolerance is undone unseen. */
const STEPS_BETWEEN_LOOKS: number = 32;
/** Gauss-Legendre quadrature of order 8 on [0, 1]: each node below 1/2, and its weight. */
const GAUSS: readonly (readonly [number, number])[] = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.3260725774312731],
];

/**
 * How much the equations themselves change a quantity over a step, by quadrature of its rate
 * (Ranocha, Lóczi and Ketcheson, 2020). It needs no stages, so it serves every one-step method.
 */
export class Dissipation<V> {
  /** Whether the quantity has been seen to change. Until then it is conserved exactly. */
  found: boolean = false;
  /** The size of the quantity's terms, and whether its rate stood out, at the last look. */
  private magnitude: number = 0;
  private significant: boolean = false;
  private algebraic: boolean = false;
  private readonly state: V;
  private readonly slope: V;
  private readonly probe: V;
  private path: Interpolant<V> | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly quantity: (y: V) => number,
    private readonly order: number,
  ) {
    const { space } = context;
    [this.state, this.slope, this.probe] = [space.create(), space.create(), space.create()];
  }

  /**
   * The change over a step of size `h` from (t, y) to `yNew`.
   * @param drift How far the step has moved the quantity.
   */
  over(t: number, h: number, y: V, yNew: V, drift: number): number {
    const { progress } = this.context;
    // Two looks in a row, since damping has no effect at a start from rest.
    const due = progress.steps % STEPS_BETWEEN_LOOKS <= 1 || this.inTolerances(drift, y) > 1;
    if (!(this.found ||= due && this.changesAt(t, y))) return 0;
    const path = (this.path ??= hermiteInterpolant(this.context, {
      degree: hermiteDegree(this.order),
    }));
    path.prepare(t, h, y, yNew);
    let change = 0;
    for (const [node, weight] of GAUSS) {
      for (const theta of [node, 1 - node]) {
        path.evaluate(theta, this.state);
        change += weight * h * this.rate(t + theta * h, this.state);
      }
    }
    return change;
  }

  /** A change of the quantity near `y`, over that which one tolerance of the state would cause. */
  inTolerances(change: number, y: V): number {
    const { space, weights } = this.context;
    return (Math.abs(change) * space.norm(y, weights)) / this.magnitude;
  }

  persist(archive: Archive<V>): void {
    this.found = archive.flag('dissipates', this.found);
    this.magnitude = archive.number('magnitude', this.magnitude);
    this.algebraic = archive.flag('algebraic', this.algebraic);
  }

  private changesAt(t: number, y: V): boolean {
    if (this.algebraic) return false;
    try {
      this.rate(t, y);
    } catch (error) {
      // A singular mass matrix gives no y', so the quantity is taken to be conserved.
      if (!(error instanceof InputError && error.field === 'mass')) throw error;
      this.algebraic = true;
    }
    return this.significant;
  }

  /** The derivative along the solution, by central differences of order 4. */
  private rate(t: number, y: V): number {
    const { space, rhs, weights } = this.context;
    const { slope, probe } = this;
    const at = (scale: number, time: number): number => {
      space.linearSum(probe, scale, y, time, slope);
      return this.quantity(probe);
    };
    rhs(t, y, slope);
    const delay = (MOVE * Math.max(space.norm(y, weights), 1)) / space.norm(slope, weights);
    this.significant = false;
    if (!(delay < Infinity)) return 0;
    const [here, ahead, behind] = [this.quantity(y), at(1, delay), at(1, -delay)];
    const change = (8 * (ahead - behind) - (at(1, 2 * delay) - at(1, -2 * delay))) / 12;
    this.magnitude = Math.abs(here) + Math.abs(at(1 + MOVE, 0) - here) / MOVE;
    this.significant =
      Math.abs(change) >
      ROUNDINGS * this.magnitude + TRUNCATION * Math.abs(ahead + behind - 2 * here);
    return change / delay;
  }
}
