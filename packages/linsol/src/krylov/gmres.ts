import { dots, type Iteration, type KrylovSpace, type ScaledSystem } from './iteration.js';

const DEFAULT_RESTART: number = 30;
/** A new vector that may be further than this from orthogonal is orthogonalised again. */
const MOST_SKEW: number = 1e-7;
/** A cycle that leaves more than this share of the residual goes on with a longer basis, if it may. */
const SLOW: number = 0.7;
/** One that leaves more than this has stalled. */
const STALLED: number = 0.9999;

/** The first iterations, which are all that most solves take, have short cuts. */
const EARLY: number = 4;

/**
 * Restarted GMRES (Saad and Schultz 1986), and its flexible form (Saad 1993). Classical
 * Gram-Schmidt makes an iteration two reductions, however long the basis.
 */
class Gmres<V> {
  /** Both grow on demand. `directions` spare the preconditioner a last call. */
  private readonly basis: V[] = [];
  private readonly directions: V[] = [];
  private readonly sum: V;
  /** The columns of the Hessenberg matrix, rotated to triangular form. */
  private readonly columns: Float64Array[] = [];
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  /** The rotated right side of the least-squares problem. */
  private readonly rotated: Float64Array;
  private readonly row: Float64Array;
  /** An estimate of how far the basis is from orthogonal. Each cancellation multiplies it. */
  private skew: number = 0;

  constructor(
    private readonly space: KrylovSpace<V>,
    private readonly restart: number,
    private readonly longest: number,
    private readonly flexible: boolean,
  ) {
    this.basis.push(space.create());
    this.sum = space.create();
    this.cosines = new Float64Array(longest);
    this.sines = new Float64Array(longest);
    this.rotated = new Float64Array(longest + 1);
    this.row = new Float64Array(longest + 1);
  }

  run(system: ScaledSystem<V>, r: V, norm: number): number {
    const { space, basis, rotated, sum } = this;
    let { restart } = this;
    space.linearSum(basis[0], 1 / norm, r, 0, r);
    for (let cycle = 0; ; cycle++) {
      const before = (rotated[0] = norm);
      let count = 0;
      this.skew = Number.EPSILON;
      while (count < restart && system.proceed(norm)) {
        if (!this.extend(system, count)) break;
        norm = Math.abs(rotated[++count]);
        if (count === restart && norm > SLOW * before)
          restart = Math.min(2 * restart, this.longest);
      }
      const again = count === restart && norm > system.target && norm < STALLED * before;
      const direct = this.flexible || (cycle === 0 && !again && count <= EARLY);
      if (count === 0) space.fill(r, 0);
      else space.combine(r, count, this.solveTriangle(count), direct ? this.directions : basis);
      if (cycle > 0) space.linearSum(r, 1, r, 1, sum);
      if (!again) {
        if (!direct) system.toSolution(r, r);
        return norm;
      }
      space.copy(sum, r);
      norm *= this.startFromResidual(restart);
    }
  }

  /** One Arnoldi step. False if the operator is singular on the basis. */
  private extend(system: ScaledSystem<V>, k: number): boolean {
    const { space, basis, directions, cosines, sines, rotated, row } = this;
    if (this.columns.length === k) {
      this.columns.push(new Float64Array(k + 1));
      basis.push(space.create());
      if (this.flexible || k < EARLY) directions.push(space.create());
    }
    const column = this.columns[k];
    const next = basis[k + 1];
    system.apply(basis[k], next, k < directions.length ? directions[k] : undefined);
    dots(space, row, k < EARLY ? k + 2 : k + 1, next, basis);
    let removed = 0;
    for (let j = 0; j <= k; j++) removed += (column[j] = row[j]) * row[j];
    // By Pythagoras, with room for its round-off. If that shows convergence, no more is needed.
    let length = Math.sqrt(row[k + 1] * (1 + 1e-12 + 10 * this.skew) - removed);
    const last =
      k < EARLY &&
      Math.abs(rotated[k]) * length <= system.target * Math.abs(this.diagonal(k, column));
    const quickSkew = (this.skew * row[k + 1]) / (length * length);
    if (!last && k < EARLY && quickSkew <= 1e-3 * MOST_SKEW) {
      // That length is good enough to normalise with, in the same pass.
      this.skew += quickSkew;
      length = Math.sqrt(row[k + 1] - removed);
      for (let j = 0; j <= k; j++) row[j] /= -length;
      row[k + 1] = 1 / length;
      space.combine(next, k + 2, row, basis);
    } else if (!last) {
      length = this.subtractBasis(k);
      const skew = this.skew * (1 + Math.sqrt(removed) / length);
      if (skew <= MOST_SKEW) this.skew = skew;
      else {
        dots(space, row, k + 1, next, basis);
        for (let j = 0; j <= k; j++) column[j] += row[j];
        length = this.subtractBasis(k);
      }
      if (length > 0) space.linearSum(next, 1 / length, next, 0, next);
    }

    for (let j = 0; j < k; j++) {
      const upper = cosines[j] * column[j] + sines[j] * column[j + 1];
      column[j + 1] = cosines[j] * column[j + 1] - sines[j] * column[j];
      column[j] = upper;
    }
    const radius = Math.sqrt(column[k] * column[k] + length * length);
    if (radius <= 1e-15 * Math.sqrt(removed)) return false;
    cosines[k] = column[k] / radius;
    sines[k] = length / radius;
    column[k] = radius;
    rotated[k + 1] = -sines[k] * rotated[k];
    rotated[k] *= cosines[k];
    return true;
  }

  /** Entry k of the column after the rotations so far. */
  private diagonal(k: number, column: Float64Array): number {
    let value = column[0];
    for (let j = 0; j < k; j++) value = this.cosines[j] * column[j + 1] - this.sines[j] * value;
    return value;
  }

  /** Takes the shares in `row` of the basis out of vector k + 1, and returns its norm. */
  private subtractBasis(k: number): number {
    const { space, basis, row } = this;
    const next = basis[k + 1];
    for (let j = 0; j <= k; j++) row[j] = -row[j];
    row[k + 1] = 1;
    space.combine(next, k + 2, row, basis);
    return Math.sqrt(space.dot(next, next));
  }

  private solveTriangle(count: number): Float64Array {
    const { columns, rotated, row } = this;
    for (let i = count - 1; i >= 0; i--) {
      let value = rotated[i];
      for (let j = i + 1; j < count; j++) value -= columns[j][i] * row[j];
      row[i] = value / columns[i][i];
    }
    return row;
  }

  /** The residual comes from the basis: one more product would bring the noise of differences. */
  private startFromResidual(restart: number): number {
    const { space, basis, cosines, sines, row } = this;
    let share = Math.sign(this.rotated[restart]);
    for (let j = restart; j > 0; j--) {
      row[j] = share * cosines[j - 1];
      share *= -sines[j - 1];
    }
    row[0] = share;
    space.combine(basis[0], restart + 1, row, basis);
    // Its length is 1 only as far as the basis was orthogonal.
    const length = Math.sqrt(space.dot(basis[0], basis[0]));
    space.linearSum(basis[0], 1 / length, basis[0], 0, basis[0]);
    return length;
  }
}

/** @param asked The length of the basis. By default it may grow, within about 512 MiB. */
export function gmres<V>(
  space: KrylovSpace<V>,
  asked: number | undefined,
  flexible: boolean,
): Iteration<V> {
  const restart = asked ?? DEFAULT_RESTART;
  const affordable = Math.min(8 * restart, Math.floor(2 ** 26 / space.globalLength));
  const method = new Gmres(space, restart, asked ?? Math.max(restart, affordable), flexible);
  return (system, r, norm) => method.run(system, r, norm);
}
