import type { Method } from '@gnomon-ode/core';
import {
  stabilityFunction,
  type RungeKuttaTable,
  type StabilityFunction,
} from '@gnomon-ode/tableaus';

/** A mode that grows by more than this in each step soon limits the step size. */
const TOLERATED_GROWTH: number = 1e-4;
/** A step that resolves a mode to ε has a Taylor term z^p / p! far below this many times ε. */
const UNRESOLVED: number = 3000;
/** The spacing at which a ray through the stability region is sampled. */
const SPACING: number = 0.05;

function isExplicitTable(table: object | undefined): table is RungeKuttaTable {
  if (table === undefined || !('A' in table && 'b' in table && 'c' in table)) return false;
  return (table as RungeKuttaTable).A.every((row, i) => !row[i]);
}

/** A method with the stability of the Taylor series of this order: Horner's rule as stages. */
function taylorTable(order: number): RungeKuttaTable {
  const row = (i: number): number[] =>
    Array.from({ length: order }, (_, j) => (j === i - 1 ? 1 / (order - j) : 0));
  const A = Array.from({ length: order }, (_, i) => row(i));
  return { A, b: row(order), c: A.map((_, i) => (i === 0 ? 0 : 1 / (order - i + 1))) };
}

const profiles: WeakMap<Method, ExplicitProfile> = new WeakMap();

/** The cost and the stability region of an explicit method, read from its table. */
export class ExplicitProfile {
  readonly name: string;
  readonly order: number;
  /** The evaluations in a step. */
  readonly stages: number;
  private readonly table: RungeKuttaTable;
  private stability: StabilityFunction | undefined = undefined;
  private realLimit: number | undefined = undefined;

  private constructor({ name, order, table }: Method) {
    const { A, b, c } = isExplicitTable(table) ? table : taylorTable(order);
    const last = b.length - 1;
    const reusesLast = b.every((weight, j) => weight === (A[last][j] ?? 0));
    this.name = name;
    this.order = order;
    this.stages = b.length - Number(reusesLast);
    this.table = { A, b, c };
  }

  static of(method: Method): ExplicitProfile {
    if (!profiles.has(method)) profiles.set(method, new ExplicitProfile(method));
    return profiles.get(method) as ExplicitProfile;
  }

  /** The largest stable |hλ| on the negative real axis. */
  get limit(): number {
    return (this.realLimit ??= this.reach(0));
  }

  /** The largest stable |hλ| for a λ at this angle from the negative real axis. */
  reach(angle: number): number {
    let k = 1;
    while (this.growth((k + 1) * SPACING, angle) <= TOLERATED_GROWTH) k++;
    return k * SPACING;
  }

  /** The share by which a step with this |hλ| amplifies a mode at this angle. */
  growth(z: number, angle: number): number {
    const R = (this.stability ??= stabilityFunction(this.table));
    const { re, im } = R.at(-z * Math.cos(angle), z * Math.sin(angle));
    return Math.hypot(re, im) - 1;
  }

  /** A step with this |hλ| is far too long to follow the mode to a smaller relative error. */
  resolution(z: number): number {
    let term = 1 / UNRESOLVED;
    for (let k = 1; k <= this.order; k++) term *= z / k;
    return term;
  }

  /** Its step over that of a fifth-order method, where this relative accuracy limits both. */
  stride(accuracy: number): number {
    return Math.min(1, 100 * accuracy) ** (1 / this.order - 1 / 5);
  }
}
