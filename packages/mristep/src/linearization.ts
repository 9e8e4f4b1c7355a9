import {
  InputError,
  leafTerms,
  sumTerms,
  type Archive,
  type Derivative,
  type MethodInfo,
  type StepFailure,
  type StepperContext,
  type Term,
} from '@gnomon-ode/core';
import { FrozenJacobian, type Point } from './frozen-jacobian.js';
import type { Split } from './split.js';

/** A one-sided difference of order 4, whose points all lie in the first sixteenth of the step. */
const TIME_STENCIL: readonly number[] = [4, -3, 4 / 3, -1 / 4];
const TIME_SPACING: number = 2 ** -6;

/**
 * The share of a vector over which J is differenced. The curvature that the quotient takes in is
 * taken out of the remainder, so any share keeps the order. A small one adds round-off, which the
 * close nodes of order 6 magnify a million times.
 */
function differenceShare(order: number): number {
  return order < 6 ? 2 ** -10 : 2 ** -2;
}

/** MERB's own split of the whole right side: J (v − y) is fast, and what remains is slow. */
export class Linearization<V> implements Split<V> {
  readonly name: string = 'fast';
  readonly fastTerms: readonly Term<V>[];
  readonly implicitTerms: readonly Term<V>[] = [];
  readonly functions: Split<V>['functions'];
  private readonly point: Point<V>;
  private readonly jacobians: readonly FrozenJacobian<V>[];
  private readonly linearPart: Derivative<V>;
  /** y' and its derivative by time, at the point. */
  private readonly slope: V;
  private readonly rate: V;
  private readonly scratch: V;

  constructor(
    private readonly context: StepperContext<V>,
    { name: method, order }: MethodInfo,
  ) {
    const { space, mass } = context;
    if (mass?.constant === false) {
      const advice = 'Set constantMass if it is one, or try bdf.';
      throw new InputError('mass', `${method} needs a constant mass matrix. ${advice}`);
    }
    this.point = { t: NaN, y: space.create() };
    this.slope = space.create();
    this.rate = space.create();
    this.scratch = space.create();
    this.jacobians = leafTerms(context.terms)
      .filter((term) => term.role !== 'forcing')
      .map((term) => new FrozenJacobian(context, term, this.point, differenceShare(order)));
    const members = this.jacobians.map(({ term }) => term);
    const evaluate = sumTerms(space, members);
    this.fastTerms =
      members.length > 1 ? [{ name: 'fast', role: 'rhs', evaluate, members }] : members;
    this.linearPart = context.derivative(this.fastTerms);
    this.functions = {
      explicit: (t, y, out) => this.linearize(t, y, out),
      rate: (t, y, out, h) => this.differentiate(t, y, out, h),
      remainder: (t, z, out) => this.remainder(t, z, out),
    };
  }

  diagnose(): StepFailure | undefined {
    const finite = this.jacobians.every((jacobian) => jacobian.isFinite());
    return finite ? undefined : 'non-finite-jacobian';
  }

  persist(archive: Archive<V>): void {
    const { point } = this;
    point.t = archive.number('t', point.t);
    archive.vector('y', point.y);
    archive.vector('slope', this.slope);
    this.jacobians.forEach((jacobian, k) => {
      jacobian.persist(archive.section(`jacobian${k}`));
      if (archive.restoring && !Number.isNaN(point.t)) jacobian.update();
    });
  }

  /** Moves to the start of a step, and writes y' there. */
  private linearize(t: number, y: V, out: V): void {
    const { space, rhs, work } = this.context;
    this.point.t = t;
    space.copy(this.point.y, y);
    rhs(t, y, this.slope);
    space.copy(out, this.slope);
    work.jacobians++;
    for (const jacobian of this.jacobians) jacobian.update();
  }

  /** out = h ∂y'/∂t. */
  private differentiate(t: number, y: V, out: V, h: number): void {
    const { rate, scratch, slope } = this;
    const { space, rhs, mass, problem } = this.context;
    const spacing = t + TIME_SPACING * h - t;
    space.fill(rate, 0);
    if (problem?.timeDerivative) {
      problem.timeDerivative(t, y, rate);
      if (mass?.solve(t, rate) !== undefined) space.fill(rate, NaN);
    } else if (spacing !== 0) {
      for (let k = 0; k < TIME_STENCIL.length; k++) {
        rhs(t + (k + 1) * spacing, y, scratch);
        space.linearSum(scratch, 1, scratch, -1, slope);
        space.linearSum(rate, 1, rate, TIME_STENCIL[k] / spacing, scratch);
      }
    }
    space.linearSum(out, h, rate, 0, rate);
  }

  /** What the linearisation in state and time leaves out of y' at (t, z). */
  private remainder(t: number, z: V, out: V): void {
    const { scratch } = this;
    const { space, rhs } = this.context;
    rhs(t, z, out);
    space.linearSum(out, 1, out, -1, this.slope);
    this.linearPart(t, z, scratch);
    space.linearSum(scratch, 1, scratch, t - this.point.t, this.rate);
    space.linearSum(out, 1, out, -1, scratch);
  }
}
