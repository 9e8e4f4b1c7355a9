import { probeSize } from '@gnomon-ode/core/internal';
import type { Archive, SolverContext } from '@gnomon-ode/core';
import { type Arena, arenaOf } from '@gnomon-ode/nvector';
import { activeTerms } from '../jacobian/parts.js';
import { Workspace } from '../kernels/workspace.js';
import { allocateMatrix, type StoredMatrix } from '../matrices/stored-matrix.js';
import { entryCount, type Pattern, toPattern, unite } from '../matrices/structure.js';

/** With more entries than the cache holds, or than this a row, an evaluation may be the cheaper. */
const MOST_ENTRIES: number = 2 ** 18;
const MOST_PER_ROW: number = 16;
/** A row of the user's Jacobian may miss a difference by this share of its summands. */
const MISMATCH: number = 1e-4;

interface Copy {
  readonly parts: readonly StoredMatrix[];
  readonly matrix: StoredMatrix<Pattern>;
  /** The rows in pairs, as `multiplyRows` reads them: `length` values, and then the offsets. */
  readonly space: Workspace;
  readonly length: number;
  /** Where each entry of the matrix lies among those values. */
  readonly places: Int32Array;
}

function pairRows(parts: readonly StoredMatrix[], arena: Arena | undefined): Copy {
  const pattern = toPattern(unite(parts.map((part) => part.structure)));
  const { size, starts, columns } = pattern;
  const count = (row: number): number => (row < size ? starts[row + 1] - starts[row] : 0);
  let length = 0;
  for (let row = 0; row < size; row += 2) length += 2 * Math.max(count(row), count(row + 1));
  const space = new Workspace(0, 2 * length + size, arena);
  const { integers } = space;
  const places = new Int32Array(columns.length);
  for (let row = 0, place = 0, list = 2 * length; row < size; row += 2) {
    const longer = (integers[list++] = Math.max(count(row), count(row + 1)));
    for (let k = 0; k < 2 * longer; k++, place++, list++) {
      const own = row + (k & 1);
      if (k >> 1 >= count(own)) continue;
      places[starts[own] + (k >> 1)] = place;
      integers[list] = 8 * columns[starts[own] + (k >> 1)];
    }
  }
  const matrix = allocateMatrix(pattern, 'jacobian') as StoredMatrix<Pattern>;
  return { parts, matrix, space, length, places };
}

/**
 * Products with the J that a preconditioner has assembled, which cost less than evaluations. It is
 * as old as the preconditioner, so only Newton's iteration may use it, as it would a direct solver.
 */
export class StoredProduct<V> {
  /** It has agreed with a difference. A Jacobian may be a rough one, meant for the preconditioner. */
  trusted: boolean = false;
  private copy: Copy | undefined = undefined;

  /** @param parts The summands of J, which are replaced when they grow. */
  constructor(
    private readonly context: SolverContext<V>,
    private readonly parts: () => readonly StoredMatrix[],
  ) {}

  static suits<V>(context: SolverContext<V>): boolean {
    const { space, adaptive } = context;
    const terms = activeTerms(context);
    // A linear problem takes one solve and no further iteration.
    const iterates = terms.some((term) => term.linear === undefined);
    const exactProducts = terms.some((term) => term.jacobianTimes);
    return adaptive && iterates && !exactProducts && space.flat && !space.distribution;
  }

  /** Takes the present J, and checks it against `difference`, which writes J v. */
  update(
    h: number,
    difference: (v: Float64Array, out: Float64Array) => void,
    scratch: readonly Float64Array[],
  ): void {
    const matrix = this.gather();
    this.trusted = false;
    if (!matrix) return;
    const weights = this.context.weights as Float64Array;
    const [v, expected, found] = scratch;
    for (let j = 0; j < v.length; j++) v[j] = probeSize(j) / weights[j];
    difference(v, expected);
    this.multiply(v, expected, -1, expected);
    matrix.sumRows(v, found, true);
    for (let i = 0; i < v.length; i++) {
      if (!(Math.abs(expected[i]) <= MISMATCH * found[i] + (0.01 * v[i]) / Math.abs(h))) return;
    }
    this.trusted = true;
  }

  /** out = `summand` + `scale` J v, where `out` is not `v`. */
  multiply(v: Float64Array, out: Float64Array, scale: number, summand: Float64Array): void {
    if (!this.copy) return;
    const { matrix, space } = this.copy;
    const { values, size } = matrix;
    const { starts, columns } = matrix.structure;
    const x = space.addressOf(v);
    const to = space.addressOf(out);
    const from = space.addressOf(summand);
    if (space.simd && x >= 0 && to >= 0 && from >= 0) {
      space.simd.multiplyRows(
        space.base,
        space.base + 8 * this.copy.length,
        size,
        x,
        scale,
        from,
        to,
      );
      return;
    }
    for (let row = 0, p = 0; row < size; row++) {
      let sum = 0;
      for (const end = starts[row + 1]; p < end; p++) sum += values[p] * v[columns[p]];
      out[row] = summand[row] + scale * sum;
    }
  }

  /** Call after the preconditioner is restored. */
  persist(archive: Archive): void {
    this.trusted = archive.flag('trusted', this.trusted);
    if (archive.restoring && this.trusted) this.gather();
  }

  private gather(): StoredMatrix | undefined {
    const parts = this.parts();
    const { space } = this.context;
    const entries = parts.reduce((sum, part) => sum + entryCount(part.structure), 0);
    if (entries > Math.min(MOST_ENTRIES, MOST_PER_ROW * space.length)) return undefined;
    if (!this.copy?.parts.every((part, k) => part === parts[k])) {
      this.copy = pairRows(parts, arenaOf(space));
    }
    const { matrix, places } = this.copy;
    const { data } = this.copy.space;
    matrix.clear();
    for (const part of parts) matrix.addMatrix(part);
    for (let p = 0; p < places.length; p++) data[places[p]] = matrix.values[p];
    return matrix;
  }
}
