import type { Derivative, MassMatrix, RunContext, Term, VectorSpace } from '@gnomon-ode/core';
import type { Combination } from '../program.js';
import type { StageValues } from '../stage-values.js';

/** The polynomial r(t) that stands for the slow terms in a fast solve. */
export class Forcing<V> {
  /** M r(t), since an inner integrator applies the inverse of the mass matrix to its terms. */
  readonly term: Term<V>;
  private readonly space: VectorSpace<V>;
  private origin: number = 0;
  private inverseStep: number = 0;
  private count: number = 0;
  /** What r is added to, and then its coefficients. */
  private readonly operands: V[] = [];
  private powers: Float64Array = new Float64Array(8);

  constructor({ space, mass }: RunContext<V>) {
    this.space = space;
    const evaluate: Derivative<V> = (t, _y, out) => this.combine(t, 0, out);
    const addTo: Derivative<V> = (t, _y, out) => this.combine(t, 1, out);
    this.term = {
      name: 'forcing',
      role: 'forcing',
      evaluate: mass ? this.timesMass(mass) : evaluate,
      addTo: mass ? undefined : addTo,
    };
  }

  /** Makes r a polynomial in (t − origin) / h, whose `count` coefficients are yet to be written. */
  place(origin: number, h: number, count: number): void {
    this.origin = origin;
    this.inverseStep = 1 / h;
    this.count = count;
    if (count >= this.powers.length) this.powers = new Float64Array(count + 1);
    for (let k = this.operands.length; k <= count; k++) {
      this.operands.push(k === 0 ? (undefined as V) : this.space.create());
    }
  }

  coefficient(power: number): V {
    return this.operands[power + 1];
  }

  /** Sets r from the values of the stages. */
  load(origin: number, h: number, powers: readonly Combination[], values: StageValues<V>): void {
    this.place(origin, h, powers.length);
    for (let k = 0; k < powers.length; k++) values.sum(this.operands[k + 1], powers[k]);
  }

  /** Whether r is a number at its origin. If not, a fast integrator would only shrink its step in vain. */
  isDefined(): boolean {
    const start = this.operands[1];
    return this.count === 0 || !Number.isNaN(this.space.dot(start, start));
  }

  /** out = keep out + r(t). */
  private combine(t: number, keep: number, out: V): void {
    const { powers, operands, count } = this;
    const x = (t - this.origin) * this.inverseStep;
    powers[0] = keep;
    powers[1] = 1;
    for (let k = 2; k <= count; k++) powers[k] = powers[k - 1] * x;
    operands[0] = out;
    this.space.combine(out, count + 1, powers, operands);
  }

  private timesMass(mass: MassMatrix<V>): Derivative<V> {
    const plain = this.space.create();
    return (t, _y, out) => {
      this.combine(t, 0, plain);
      mass.multiply(t, plain, out);
    };
  }
}
