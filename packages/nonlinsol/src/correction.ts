import type { RunContext } from '@gnomon-ode/core';
import { unrolledKernels } from '@gnomon-ode/core/internal';

/** The two passes, written out for one size. */
interface ShortPasses {
  residual<V>(out: V, gamma: number, base: V, z: V, fz: V, weights: V): number;
  apply<V>(z: V, scale: number, correction: V, weights: V): number;
}

const shortPasses: <V>(context: RunContext<V>) => ShortPasses | undefined = unrolledKernels(
  (each, n) => `return {
    residual(out, gamma, base, z, fz, weights) {
      let squares = 0;
      ${each((i) => `const e = (out[${i}] = base[${i}] - z[${i}] + gamma * fz[${i}]) * weights[${i}]; squares += e * e;`)}
      return Math.sqrt(squares * ${1 / n});
    },
    apply(z, scale, correction, weights) {
      let squares = 0;
      ${each((i) => `const d = scale * correction[${i}], e = d * weights[${i}]; z[${i}] += d; squares += e * e;`)}
      return Math.sqrt(squares * ${1 / n});
    },
  };`,
);

/** The vector work of one Newton iteration on M (z − base) = γ f. */
export class Correction<V> {
  /** The residual, which a linear solve turns into the correction. */
  readonly vector: V;
  private readonly short: ShortPasses | undefined;
  /** base − z, if a mass matrix must multiply it. */
  private gap: V | undefined = undefined;
  private readonly operands: V[];
  private readonly row: Float64Array = new Float64Array(3);
  private readonly normRow: Float64Array = new Float64Array(2);
  private scale: number = 1;

  constructor(private readonly context: RunContext<V>) {
    this.vector = context.space.create();
    this.short = shortPasses(context);
    this.operands = [this.vector, this.vector, this.vector];
  }

  /** Returns its norm in these weights. */
  formResidual(t: number, gamma: number, base: V, z: V, fz: V, weights: V): number {
    const { vector, operands, row } = this;
    const { space, mass } = this.context;
    if (mass) {
      const gap = (this.gap ??= space.create());
      space.linearSum(gap, 1, base, -1, z);
      mass.multiply(t, gap, vector);
      space.linearSum(vector, 1, vector, gamma, fz);
      return space.norm(vector, weights);
    }
    if (this.short) return this.short.residual(vector, gamma, base, z, fz, weights);
    operands[0] = z;
    operands[1] = base;
    operands[2] = fz;
    row[0] = -1;
    row[1] = 1;
    row[2] = gamma;
    return space.combineWithNorm(vector, 3, row, row, operands, weights);
  }

  /** Adds `scale` times the correction to `z`, and returns the norm of what it added. */
  apply(z: V, scale: number): number {
    const { vector, operands, row, normRow } = this;
    const { space, weights } = this.context;
    this.scale = scale;
    if (this.short) return this.short.apply(z, scale, vector, weights);
    operands[0] = z;
    operands[1] = vector;
    row[0] = 1;
    row[1] = normRow[1] = scale;
    return space.combineWithNorm(z, 2, row, normRow, operands, weights);
  }

  /** Writes `z` as it was before `apply`. */
  undo(z: V, out: V = z): void {
    this.context.space.linearSum(out, 1, z, -this.scale, this.vector);
  }
}
