import type { Archive, Matrix, StepperContext, Term, VectorSpace } from '@gnomon-ode/core';
import { SquareSystem } from '@gnomon-ode/linsol';

/** The time and state of a linearisation. */
export interface Point<V> {
  t: number;
  readonly y: V;
}

/** One term's Jacobian J at a point: from `jacobian`, from `jacobianTimes`, or by differences. */
export class FrozenJacobian<V> {
  /** J (v − y), as a term of v. */
  readonly term: Term<V>;
  private readonly space: VectorSpace<V>;
  private readonly matrix: SquareSystem | undefined;
  /** The term at the point, if products are differences. */
  private readonly base: V | undefined;
  private readonly scratch: V;
  /** Plain arrays for a product, if the vectors are not. */
  private readonly buffers: readonly [Float64Array, Float64Array] | undefined;
  private readonly write: (matrix: Matrix) => void;

  /** @param share The share of a vector over which a product is differenced. */
  constructor(
    { space }: StepperContext<V>,
    private readonly source: Term<V>,
    private readonly point: Readonly<Point<V>>,
    private readonly share: number,
  ) {
    const { name, jacobian, jacobianTimes, spectralRadius, sparsity } = source;
    // A matrix holds one rank's entries only, which is not enough here.
    const stored = jacobian !== undefined && space.length === space.globalLength;
    this.space = space;
    this.matrix = stored ? new SquareSystem(space.length, sparsity, 'jacobian') : undefined;
    this.base = stored || jacobianTimes ? undefined : space.create();
    this.scratch = space.create();
    this.buffers =
      stored && !space.flat
        ? [new Float64Array(space.length), new Float64Array(space.length)]
        : undefined;
    this.write = (matrix) => jacobian?.(point.t, point.y, matrix);
    this.term = {
      name,
      role: 'rhs',
      evaluate: (_t, v, out) => this.multiplyOffset(v, out),
      jacobian: jacobian && ((_t, _v, matrix) => this.write(matrix)),
      jacobianTimes: jacobianTimes && ((_t, _v, u, out) => jacobianTimes(point.t, point.y, u, out)),
      spectralRadius: spectralRadius && (() => spectralRadius(point.t, point.y)),
      sparsity,
    };
  }

  /** Follows the point. */
  update(): void {
    this.matrix?.fill(this.write);
    if (this.base !== undefined) this.source.evaluate(this.point.t, this.point.y, this.base);
  }

  isFinite(): boolean {
    return this.matrix?.isFinite() ?? true;
  }

  persist(archive: Archive<V>): void {
    this.matrix?.persist(archive);
  }

  private multiplyOffset(v: V, out: V): void {
    const { space, scratch, matrix, base, buffers, source, share } = this;
    const { t, y } = this.point;
    space.linearSum(scratch, 1, v, -1, y);
    if (base !== undefined) {
      space.linearSum(scratch, 1, y, share, scratch);
      source.evaluate(t, scratch, out);
      space.linearSum(out, 1 / share, out, -1 / share, base);
    } else if (matrix === undefined) {
      space.fill(out, 0);
      source.jacobianTimes?.(t, y, scratch, out);
    } else if (buffers === undefined) {
      matrix.multiply(scratch as Float64Array, out as Float64Array);
    } else {
      space.read(scratch, buffers[0]);
      matrix.multiply(buffers[0], buffers[1]);
      space.write(out, buffers[1]);
    }
  }
}
