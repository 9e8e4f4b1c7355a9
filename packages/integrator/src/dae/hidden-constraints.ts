import type { MassMatrix, StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';
import type { DeclaredIndex } from './declared-index.js';
import type { Linearization } from './linearization.js';

/** Each level takes steps this many times shorter than the last. */
const RATIO: number = 4;
const MAX_LEVELS: number = 20;
const MAX_ITERATIONS: number = 12;
/** A change counts if it is this many times the uncertainty of the extrapolation. */
const SIGNIFICANT: number = 3;

/**
 * The components of index 2 and 3 follow from derivatives of the constraints, which the problem does
 * not give. Two implicit Euler steps of size γ take those derivatives as differences, and Richardson
 * extrapolation to γ = 0 gives the values at the start.
 */
export class HiddenConstraints<V> {
  /** The last row of the extrapolation table, and the one being made. */
  private previous: V[];
  private current: V[];
  private readonly middle: V;
  private readonly change: V;
  private readonly product: V;
  private readonly scale: V;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly mass: MassMatrix<V>,
    private readonly linear: Linearization<V>,
    private readonly declared: DeclaredIndex<V>,
  ) {
    const { space } = context;
    this.previous = [space.create(), space.create(), space.create()];
    this.current = [space.create(), space.create(), space.create()];
    this.middle = space.create();
    this.change = space.create();
    this.product = space.create();
    this.scale = space.create();
  }

  /**
   * Sets the components of index 2 and 3 of `y`, whose others satisfy the constraints.
   * @param span The signed length of the problem's span.
   * @param ahead The time for which the present equations hold.
   */
  satisfy(t: number, y: V, span: number, ahead: number): void {
    const { space, weights } = this.context;
    const { change, product, linear } = this;
    let best: { limit: Float64Array; doubt: Float64Array } | undefined;
    let least = Infinity;
    let depth = 0;
    for (let level = 2; level <= MAX_LEVELS && least > 1; level++) {
      const gamma = t + span / RATIO ** level - t;
      if (Math.abs(2 * gamma) > Math.abs(ahead)) continue;
      if (gamma === 0 || !linear.moveTo(t, depth > 0 ? this.guessAt(y) : y, span)) break;
      if (!this.takeSteps(t, gamma, y, span)) {
        if (best) break;
        depth = 0;
        continue;
      }
      this.extrapolate(depth++);
      if (depth < 4) continue;
      space.linearSum(change, 1, this.previous[2], -1, this.current[2]);
      // Steps far too long can agree, on a steady state, but do not lead back to y.
      space.linearSum(product, 1, this.previous[2], -1, y);
      space.multiply(product, product, this.declared.firstIndex);
      const error = space.norm(change, weights) + space.norm(product, weights);
      if (error > 100 * least) break;
      if (!(error < least)) continue;
      least = error;
      best = { limit: toArray(space, this.previous[2]), doubt: toArray(space, change) };
    }
    if (best) this.adopt(y, best.limit, best.doubt);
  }

  /** `y`, with the latest values of the components of index 2 and 3. */
  private guessAt(y: V): V {
    const { space } = this.context;
    const { middle } = this;
    space.linearSum(middle, 1, y, -1, this.previous[0]);
    space.multiply(middle, middle, this.declared.firstIndex);
    space.linearSum(middle, 1, middle, 1, this.previous[0]);
    return middle;
  }

  private takeSteps(t: number, gamma: number, y: V, span: number): boolean {
    this.declared.scaleWeights(this.scale, gamma / span);
    return (
      this.linear.factor(gamma) &&
      this.eulerStep(t + gamma, gamma, y, this.middle) &&
      this.eulerStep(t + 2 * gamma, gamma, this.middle, this.current[0])
    );
  }

  /** Solves M (z − y) = γ f(t, z) down to rounding, which the differences magnify. */
  private eulerStep(t: number, gamma: number, y: V, z: V): boolean {
    const { space } = this.context;
    const { change, product, linear } = this;
    space.copy(z, y);
    let size = Infinity;
    for (let k = 0, last = Infinity; k < MAX_ITERATIONS; k++, last = size) {
      space.linearSum(change, 1, z, -1, y);
      this.mass.multiply(t, change, product);
      linear.f(t, z, change);
      space.linearSum(change, gamma, change, -1, product);
      linear.solve(change);
      space.linearSum(z, 1, z, 1, change);
      size = space.norm(change, this.scale);
      // Under a frozen Jacobian, the second correction may still be as large as the first.
      if (size === 0 || (k > 1 && !(size < last / 2))) break;
    }
    return size <= 0.01;
  }

  /** Completes the row of the table, and makes it the previous one. */
  private extrapolate(depth: number): void {
    const { previous, current } = this;
    for (let k = 1; k <= Math.min(depth, 2); k++) {
      const gain = 1 / (RATIO ** k - 1);
      this.context.space.linearSum(current[k], 1 + gain, current[k - 1], -gain, previous[k - 1]);
    }
    this.previous = current;
    this.current = previous;
  }

  /** A component that was right within the uncertainty keeps its value. */
  private adopt(y: V, limit: Float64Array, doubt: Float64Array): void {
    const { space, weights } = this.context;
    const [values, first, scale] = [y, this.declared.firstIndex, weights].map((x) =>
      toArray(space, x),
    );
    for (let i = 0; i < values.length; i++) {
      const noise = Math.max(SIGNIFICANT * Math.abs(doubt[i]), 1 / scale[i]);
      if (first[i] === 0 && Math.abs(limit[i] - values[i]) > noise) values[i] = limit[i];
    }
    space.write(y, values);
  }
}
