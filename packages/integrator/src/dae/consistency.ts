import type { Archive, MassMatrix, StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import { DampedNewton, type NewtonSystem } from './damped-newton.js';
import type { DeclaredIndex } from './declared-index.js';
import { HiddenConstraints } from './hidden-constraints.js';
import { ALLOWED_DRIFT, Linearization } from './linearization.js';
import type { MassProbe } from './mass-probe.js';

/** The first γ that is tried, as a share of the span. */
const FIRST_GAMMA: number = 1e-5;
/** The longest γ of a projection above index 1, as a share of the span. */
const PROJECTION_GAMMA: number = 1e-8;
/** Other guesses move each algebraic component by these multiples of max(|z|, 1). */
const OTHER_GUESSES: readonly number[] = [0.01, 1, -1, 100];

/** Moves a state onto the algebraic equations of a singular mass matrix. */
export class Consistency<V> {
  readonly linear: Linearization<V>;
  private readonly newton: DampedNewton<V>;
  readonly hidden: HiddenConstraints<V> | undefined;
  private readonly guess: V;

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
   * Writes a state near `y` that satisfies the algebraic equations into `z`, or returns false. At
   * index 1, it has the M y of `y`.
   * @param span The signed length of the problem's span.
   */
  solve(t: number, y: V, z: V, span: number): boolean {
    this.context.space.copy(z, y);
    return this.improve(t, y, z, span);
  }

  /** As `solve`, from other guesses of the algebraic components. */
  solveFromAfar(t: number, y: V, z: V, span: number): boolean {
    return OTHER_GUESSES.some(
      (size) => this.displace(t, y, size, z) && this.improve(t, y, z, span),
    );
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
    this.linear.persist(archive.section('linear'));
  }

  private improve(t: number, y: V, z: V, span: number): boolean {
    if (!this.newton.solve(this.system(t, span), z)) return false;
    if (!this.declared) this.keepDifferential(t, y, z);
    return true;
  }

  private indexAt(t: number, y: V, span: number): number {
    const { linear } = this;
    return linear.moveTo(t, y, span) ? linear.findIndex(FIRST_GAMMA * span, this.guess) : NaN;
  }

  private system(t: number, span: number): NewtonSystem<V> {
    const { linear, declared } = this;
    if (declared) return this.firstIndexSystem(t, span, declared.firstIndex);
    let gamma = FIRST_GAMMA * span;
    return {
      linearize(z, correction) {
        const found = linear.moveTo(t, z, span) && linear.findCorrection(gamma, correction);
        if (found) gamma = linear.gamma;
        return found;
      },
      simplified(z, correction) {
        linear.f(t, z, correction);
        linear.correction(correction);
      },
    };
  }

  /** Above index 1, a very short step projects the components of index 1 onto the constraints. */
  private firstIndexSystem(t: number, span: number, mask: V): NewtonSystem<V> {
    const { linear } = this;
    const { space } = this.context;
    const simplified = (z: V, correction: V): void => {
      linear.f(t, z, correction);
      linear.correction(correction, 1);
      space.multiply(correction, correction, mask);
    };
    const linearize = (z: V, correction: V): boolean => {
      if (!linear.moveTo(t, z, span)) return false;
      const gamma = Math.min(PROJECTION_GAMMA * Math.abs(span), 0.01 / linear.speed());
      if (!linear.factor(Math.sign(span) * gamma)) return false;
      simplified(z, correction);
      return true;
    };
    return { linearize, simplified };
  }

  /** Gives the differential components their exact values back, if they have only drifted. */
  private keepDifferential(t: number, y: V, z: V): void {
    const { space, weights } = this.context;
    const algebraic = this.probe.zeroColumns(t);
    const [before, after, scale] = [y, z, weights].map((x) => toArray(space, x));
    const drifted = (i: number): boolean =>
      !algebraic[i] && Math.abs(after[i] - before[i]) * scale[i] <= 10 * ALLOWED_DRIFT;
    space.write(
      z,
      after.map((value, i) => (drifted(i) ? before[i] : value)),
    );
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
