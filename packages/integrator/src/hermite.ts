import { InputError, type Derivative, type Interpolant, type VectorSpace } from '@gnomon-ode/core';

/** What a Hermite interpolant is built from. */
export interface HermiteSettings<V> {
  /** From 3 to 12. Degree 3 + m costs m (m + 1) / 2 evaluations in a step that is looked into. */
  readonly degree: number;
  /** y' at the start of the last step, if the stepper holds it. */
  readonly startSlope?: (t: number, y: V) => V;
  /** y' at the end of the last step, if the stepper holds it. */
  readonly endSlope?: (t: number, yNew: V) => V;
  /** Damps stiff components in place, so that evaluated slopes do not magnify their errors. */
  readonly damp?: (v: V) => void;
}

const MAX_DEGREE: number = 12;

/**
 * Where the slopes are taken: both ends, and `inner` more. The Chebyshev nodes of an odd count are
 * bent a little, because symmetric ones would fix y(1) − y(0) twice over.
 */
function slopeNodes(inner: number): number[] {
  const nodes = [0, 1];
  for (let j = 1; j <= inner; j++) {
    const x = (1 - Math.cos((Math.PI * j) / (inner + 1))) / 2;
    nodes.push(inner % 2 === 1 ? x - (1.2 * x * (1 - x)) / (inner + 1) : x);
  }
  return nodes;
}

/** The coefficients, in powers of θ − 1/2, of the product of θ − root. */
function fromRoots(roots: readonly number[]): number[] {
  return roots.reduce(
    (p: number[], root) => [...p, 0].map((c, k) => (p[k - 1] ?? 0) - (root - 0.5) * c),
    [1],
  );
}

function valueAt(p: readonly number[], theta: number): number {
  let value = 0;
  for (let k = p.length - 1; k >= 0; k--) value = value * (theta - 0.5) + p[k];
  return value;
}

function integralTo(p: readonly number[], theta: number): number {
  let upper = 0;
  let lower = 0;
  for (let k = p.length - 1; k >= 0; k--) {
    upper = (upper + p[k] / (k + 1)) * (theta - 0.5);
    lower = (lower + p[k] / (k + 1)) * -0.5;
  }
  return upper - lower;
}

interface Basis {
  readonly nodes: readonly number[];
  /** The derivatives of the weights of yNew − y, and then of each slope. */
  readonly derivatives: readonly (readonly number[])[];
}

const bases: Basis[] = [];

/** u' is the polynomial through the slopes, plus the multiple of Π (θ − node) that hits yNew. */
function basisWith(inner: number): Basis {
  if (bases[inner]) return bases[inner];
  const nodes = slopeNodes(inner);
  const vanishing = fromRoots(nodes);
  const closing = vanishing.map((c) => c / integralTo(vanishing, 1));
  const slopes = nodes.map((node) => {
    const others = fromRoots(nodes.filter((other) => other !== node));
    const lagrange = others.map((c) => c / valueAt(others, node));
    return closing.map((c, k) => (lagrange[k] ?? 0) - integralTo(lagrange, 1) * c);
  });
  return (bases[inner] = { nodes, derivatives: [closing, ...slopes] });
}

/** Each round takes its slopes on the interpolant of the round before, and gains one order. */
class HermiteInterpolant<V> implements Interpolant<V> {
  readonly degree: number;
  private h: number = 0;
  private basis: Basis | undefined = undefined;
  /** y, yNew, the slopes at both ends, and the inner slopes. */
  private readonly data: V[] = [];
  private readonly workspace: V[] = [];
  private coefficients: Float64Array | undefined = undefined;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly rhs: Derivative<V>,
    private readonly settings: HermiteSettings<V>,
  ) {
    this.degree = settings.degree;
  }

  prepare(t: number, h: number, y: V, yNew: V): void {
    const { data, settings } = this;
    this.h = h;
    data[0] = y;
    data[1] = yNew;
    data[2] = settings.startSlope?.(t, y) ?? this.slopeAt(t, y, this.vector(0));
    data[3] = settings.endSlope?.(t + h, yNew) ?? this.slopeAt(t + h, yNew, this.vector(1));
    this.basis = basisWith(0);
    for (let inner = 1; inner <= this.degree - 3; inner++) this.refine(t, inner);
  }

  evaluate(theta: number, out: V): void {
    this.combine(integralTo, theta, 1, 1, out);
  }

  private refine(t: number, inner: number): void {
    const { space, settings, h } = this;
    const next = basisWith(inner);
    const state = this.vector(2);
    // Alternate rounds use alternate vectors, as each reads the slopes of the last.
    const first = 3 + (inner % 2) * MAX_DEGREE;
    for (let j = 0; j < inner; j++) {
      const theta = next.nodes[2 + j];
      this.evaluate(theta, state);
      const slope = this.slopeAt(t + theta * h, state, this.vector(first + j));
      if (!settings.damp) continue;
      this.combine(valueAt, theta, 0, 1 / h, state);
      space.linearSum(slope, 1, slope, -1, state);
      settings.damp(slope);
      space.linearSum(slope, 1, slope, 1, state);
    }
    for (let j = 0; j < inner; j++) this.data[4 + j] = this.vector(first + j);
    this.basis = next;
  }

  /** out = start y + scale Σ weight(θ) datum, where `weigh` makes a weight from its derivative. */
  private combine(
    weigh: typeof valueAt,
    theta: number,
    start: number,
    scale: number,
    out: V,
  ): void {
    const { derivatives } = this.basis ?? basisWith(0);
    const c = (this.coefficients ??= new Float64Array(this.degree + 1));
    c[1] = scale * weigh(derivatives[0], theta);
    c[0] = start - c[1];
    for (let j = 1; j < derivatives.length; j++) {
      c[j + 1] = scale * this.h * weigh(derivatives[j], theta);
    }
    this.space.combine(out, derivatives.length + 1, c, this.data);
  }

  private slopeAt(t: number, y: V, out: V): V {
    this.rhs(t, y, out);
    return out;
  }

  private vector(index: number): V {
    return (this.workspace[index] ??= this.space.create());
  }
}

/** An interpolant from the values and slopes of the last step, with a local error O(h^(degree + 1)). */
export function hermiteInterpolant<V>(
  context: { readonly space: VectorSpace<V>; readonly rhs: Derivative<V> },
  settings: HermiteSettings<V>,
): Interpolant<V> {
  const { degree } = settings;
  if (!Number.isInteger(degree) || degree < 3 || degree > MAX_DEGREE) {
    throw new InputError('degree', `expected an integer from 3 to ${MAX_DEGREE}, got ${degree}.`);
  }
  return new HermiteInterpolant(context.space, context.rhs, settings);
}

/** The Hermite degree whose error matches that of a method of this order. */
export function hermiteDegree(order: number): number {
  // Even degrees have symmetric nodes, and match the tiny error constants of high orders better.
  const degree = order > 7 ? 2 * Math.ceil(order / 2) : Math.round(order);
  return degree > 3 ? Math.min(degree, MAX_DEGREE) : 3;
}
