import { InputError, type StepperContext } from '@gnomon-ode/core';

/** The option `daeIndex`, if it declares a component of index 2 or 3. */
export class DeclaredIndex<V> {
  /** 1 in the components of index 1, and 0 in the others. */
  readonly firstIndex: V;
  /** The same for each index in turn. */
  readonly masks: readonly V[];
  private readonly powers: Float64Array = Float64Array.of(1, 1, 1);

  private constructor(
    private readonly context: StepperContext<V>,
    indices: readonly number[],
    readonly highest: number,
  ) {
    const { space } = context;
    this.masks = [1, 2, 3].map((index) => {
      const mask = space.create();
      space.write(
        mask,
        indices.map((own) => Number(own === index)),
      );
      return mask;
    });
    this.firstIndex = this.masks[0];
  }

  static of<V>(context: StepperContext<V>): DeclaredIndex<V> | undefined {
    const { space, options, mass } = context;
    if (options.daeIndex === undefined) return undefined;
    const indices = Array.from(options.daeIndex);
    if (indices.length !== space.length) {
      const reason = `it has ${indices.length} entries, and needs one for each of the ${space.length} components.`;
      throw new InputError('daeIndex', reason);
    }
    const highest = space.maximum(indices.reduce((a, b) => Math.max(a, b), 1));
    if (highest === 1) return undefined;
    if (mass === undefined) {
      const reason = 'it describes a DAE, but the problem has no mass matrix.';
      throw new InputError('daeIndex', `${reason} Give mass, with 0 for each algebraic equation.`);
    }
    return new DeclaredIndex(context, indices, highest);
  }

  /**
   * Writes the error weights, times share^(index − 1). A step h magnifies errors in a component of
   * index k by h^(1 − k) (Hairer, Lubich and Roche, 1989), and `share` is h in a natural unit.
   */
  scaleWeights(out: V, share: number): void {
    const { space, weights } = this.context;
    this.powers[1] = Math.min(1, Math.abs(share));
    this.powers[2] = this.powers[1] ** 2;
    space.combine(out, 3, this.powers, this.masks);
    space.multiply(out, out, weights);
  }
}
