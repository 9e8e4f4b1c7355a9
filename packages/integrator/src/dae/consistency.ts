import type { Archive, MassMatrix, StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import { DampedNewton, type NewtonSystem } from './damped-newton.js';
import type { DeclaredIndex } from './declared-index.js';
import { HiddenConstraints } from './hidden-constraints.js';
import { Linearization } from './linearization.js';
import type { MassProbe } from './mass-probe.js';

/** The first γ that is tried, as a share of the span. */
const FIRST_GAMMA: number = 1e-5;
/** Other guesses move each algebraic component by these multiples of max(|z|, 1). */
const OTHER_GUESSES: readonly number[] = [0.01, 1, -1, 100];

/** Moves a state onto the algebraic equations of a singular mass matrix. */
export class Consistency<V> {
  readonly linear: Linearization<V>;
  private readonly newton: DampedNewton<V>;
  private readonly hidden: HiddenConstraints<V> | undefined;
  private readonly guess: V;
  /** The magnitude of the last γ that was short enough, or 0. */
  private shortGamma: number = 0;

  constructor(
    private readonly context: StepperContext<V>,
    mass: MassMatrix<V>,
    private readonly probe: MassProbe<V>,
    private readonly declared: DeclaredIndex<V> | undefined,
  ) {
    this.linear = new Linearization(context, mass, probe);
    this.newton = new DampedNewton(context);
    this.hidden = declared && new HiddenConstraints(context, mass, this.linear, declared);
    this.guess = context.space.create();
  }

  /**
   * Writes a consistent state near `y` into `z`, or returns false. At index 1, it has the M y of `y`.
   * @param span The signed time ahead.
   * @param wander If Newton's method fails from `y`, it may start again from other guesses.
   */
  solve(t: number, y: V, z: V, span: number, wander: boolean): boolean {
    const { space } = this.context;
    const system = this.system(t, span);
    space.copy(z, y);
    let solved = this.newton.solve(system, z);
    if (!solved && wander) {
      solved = OTHER_GUESSES.some(
        (size) => this.displace(t, y, size, z) && this.newton.solve(system, z),
      );
    }
    if (solved) this.hidden?.satisfy(t, z, span);
    return solved;
  }

  /**
   * The index of the DAE near (t, y), or NaN if it cannot be found. An equation such as z³ = x is
   * of index 1 although its Jacobian is singular at z = 0, so a point nearby is looked at too.
   */
  index(t: number, y: V, span: number): number {
    const { guess } = this;
    const here = this.indexAt(t, y, span);
    if (here === 1) return 1;
    for (const size of OTHER_GUESSES) {
      if (this.displace(t, y, size, guess) && this.indexAt(t, guess, span) === 1) return 1;
    }
    return here;
  }

  /** The size of Newton's first correction in tolerances, or NaN if there is none. */
  distance(t: number, y: V, span: number): number {
    const { space, weights } = this.context;
    const correction = this.guess;
    return this.system(t, span).linearize(y, correction) ? space.norm(correction, weights) : NaN;
  }

  persist(archive: Archive<V>): void {
    this.shortGamma = archive.number('shortGamma', this.shortGamma);
    this.linear.persist(archive.section('linear'));
  }

  private indexAt(t: number, y: V, span: number): number {
    const { linear } = this;
    if (!linear.moveTo(t, y, 1e-3 * span)) return NaN;
    // The search starts above the last γ, so that γ can also grow again.
    const size = Math.min(FIRST_GAMMA * Math.abs(span), 2 * this.shortGamma || Infinity);
    const index = linear.findIndex(Math.sign(span) * size, this.guess);
    if (index === 1) this.shortGamma = Math.abs(linear.gamma);
    return index;
  }

  /** Above index 1, only the components of index 1 are corrected. */
  private system(t: number, span: number): NewtonSystem<V> {
    const { linear, declared } = this;
    const { space } = this.context;
    const correct = (v: V): void => {
      if (declared === undefined) return linear.correction(v);
      linear.correction(v, 1);
      space.multiply(v, v, declared.firstIndex);
    };
    const prepare = (z: V): boolean => {
      if (declared === undefined) return this.indexAt(t, z, span) === 1;
      if (!linear.moveTo(t, z, 1e-3 * span)) return false;
      return linear.factor(
        Math.sign(span) * Math.min(1e-8 * Math.abs(span), 0.01 / linear.speed()),
      );
    };
    return {
      linearize(z, correction) {
        if (!prepare(z)) return false;
        space.copy(correction, linear.slope);
        correct(correction);
        return true;
      },
      simplified(z, correction) {
        linear.f(t, z, correction);
        correct(correction);
      },
    };
  }

  /** Writes `y` with its purely algebraic components moved. False if it has none. */
  private displace(t: number, y: V, size: number, out: V): boolean {
    const { space } = this.context;
    const algebraic = this.probe.zeroColumns(t);
    const irregular = toArray(space, this.probe.vector);
    const shift = (value: number, i: number): number =>
      algebraic[i] * size * Math.abs(irregular[i]) * Math.max(Math.abs(value), 1);
    space.write(
      out,
      toArray(space, y).map((value, i) => value + shift(value, i)),
    );
    return space.maximum(Number(algebraic.includes(1))) > 0;
  }
}
