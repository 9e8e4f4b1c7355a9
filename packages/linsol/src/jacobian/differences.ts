import { allocateMatrix, type StoredMatrix } from '../matrices/stored-matrix.js';
import { forEachEntry, type Structure } from '../matrices/structure.js';
import { colourColumns, invertLists, type Lists } from './colouring.js';
import { type Probe, ROOT_EPSILON } from './probe.js';

/** Steps are made this many times larger than the round-off that they must stand out from. */
const SIGNAL_TO_NOISE: number = 1e4;
/** Steps of this many tolerances or more are taken to be clear of round-off. */
const SAFE_STEP: number = 1e-3;

/** A Jacobian by forward differences, one evaluation for each group of unconnected columns. */
export class Differences<V> {
  readonly matrix: StoredMatrix;
  /** For a pattern: the rows of each column, their positions, and the columns of each group. */
  private readonly byColumn: Lists | undefined;
  private readonly positions: Int32Array | undefined;
  private readonly groups: Lists | undefined;
  private readonly groupCount: number;
  /** The most groups on any rank. */
  private readonly evaluations: number;
  private errors: Float64Array | undefined = undefined;
  private first: { values: Float64Array; increments: Float64Array } | undefined = undefined;

  constructor(
    private readonly probe: Probe<V>,
    structure: Structure,
  ) {
    this.matrix = allocateMatrix(structure, 'sparsity');
    if (structure.kind === 'pattern') {
      this.byColumn = invertLists(structure, structure.size);
      this.groups = colourColumns(structure, this.byColumn);
      const next = this.byColumn.starts.slice();
      const positions = (this.positions = new Int32Array(structure.columns.length));
      for (let p = 0; p < positions.length; p++) positions[next[structure.columns[p]]++] = p;
      this.groupCount = this.groups.starts.length - 1;
    } else if (structure.kind === 'block') this.groupCount = structure.block;
    else this.groupCount = Math.min(structure.size, structure.lower + structure.upper + 1);
    this.evaluations = probe.context.space.maximum(this.groupCount);
  }

  /** Fills the matrix at the probe's centre. */
  update(): void {
    const { probe } = this;
    const { space } = probe.context;
    this.differenceAll();
    const doubtful = probe.shortestStep < SAFE_STEP || probe.floor > 0;
    probe.floor = doubtful ? Math.min(SIGNAL_TO_NOISE * this.noise(), 1) : 0;
    if (space.maximum(probe.floor / probe.shortestStep) > 10) {
      probe.chooseIncrements();
      this.differenceAll();
    }
    if (probe.context.mass) this.recoverLostEntries();
  }

  /** Writes the round-off in each entry of f, judged by the sizes of its summands. */
  roundOff(out: Float64Array): void {
    const { y, fy } = this.probe;
    const { structure, values } = this.matrix;
    for (let i = 0; i < out.length; i++) out[i] = Number.EPSILON * Math.abs(fy[i]);
    forEachEntry(structure, (row, column, p) => {
      out[row] += Number.EPSILON * Math.abs(values[p] * y[column]);
    });
  }

  /** The most that round-off in f moves the solution of a linear system, in tolerances. */
  private noise(): number {
    const { h, weights, context } = this.probe;
    const errors = (this.errors ??= new Float64Array(weights.length));
    this.roundOff(errors);
    let largest = 0;
    for (let i = 0; i < errors.length; i++) {
      const diagonal = Math.abs(this.matrix.values[this.matrix.position(i, i)]);
      // With a mass matrix the row may be algebraic.
      const damping = context.mass && diagonal > 0 ? diagonal : diagonal + 1 / h;
      const noise = (errors[i] * weights[i]) / damping;
      if (noise > largest) largest = noise;
    }
    return largest;
  }

  /**
   * An algebraic equation can add a tiny unknown to large ones, where its step drowns, and no
   * identity then keeps the matrix regular. So such steps are taken again at the scale of the
   * largest unknown, and an entry is replaced where the two agree within the round-off of the first.
   */
  private recoverLostEntries(): void {
    const { probe } = this;
    const { y, increments } = probe;
    const { structure, values } = this.matrix;
    let long = ROOT_EPSILON;
    let shortest = Infinity;
    for (let j = 0; j < y.length; j++) {
      long = Math.max(long, ROOT_EPSILON * Math.abs(y[j]));
      shortest = Math.min(shortest, Math.abs(increments[j]));
    }
    if (!(probe.context.space.maximum(long / shortest) > SIGNAL_TO_NOISE)) return;
    const errors = (this.errors ??= new Float64Array(y.length));
    const first = (this.first ??= { values: values.slice(), increments: increments.slice() });
    this.roundOff(errors);
    first.values.set(values);
    first.increments.set(increments);
    for (let j = 0; j < y.length; j++) increments[j] = y[j] + (y[j] < 0 ? -long : long) - y[j];
    for (let group = 0; group < this.evaluations; group++) this.difference(group, 1);
    increments.set(first.increments);
    forEachEntry(structure, (row, column, p) => {
      const value = first.values[p];
      // Constants in f are summands too, which J does not show.
      const noise = 4 * Math.max(errors[row], value === 0 ? Number.EPSILON : 0);
      const step = Math.abs(increments[column]);
      const lost = step < long && Math.abs(value) * step < SIGNAL_TO_NOISE * noise;
      if (!(lost && Math.abs(values[p] - value) * step <= noise)) values[p] = value;
    });
  }

  private differenceAll(): void {
    const { space } = this.probe.context;
    for (let group = 0; group < this.evaluations; group++) this.difference(group, 1);
    if (space.maximum(this.matrix.isFinite() ? 0 : 1) === 0) return;
    // The point may lie on the edge of f's domain, with the other side valid.
    for (let group = 0; group < this.evaluations; group++) this.difference(group, -1);
  }

  private difference(group: number, side: number): void {
    const { probe, groups, groupCount } = this;
    const { y, moved, increments } = probe;
    const from = groups ? groups.starts[Math.min(group, groupCount)] : group;
    const to = group >= groupCount ? from : groups ? groups.starts[group + 1] : y.length;
    const step = groups ? 1 : groupCount;
    for (let k = from; k < to; k += step) {
      const column = groups ? groups.columns[k] : k;
      moved[column] += side * increments[column];
    }
    const f = probe.evaluate();
    for (let k = from; k < to; k += step) {
      const column = groups ? groups.columns[k] : k;
      moved[column] = y[column];
      this.storeColumn(column, f, side);
    }
  }

  /** The backward side only replaces what the forward side left not finite. */
  private storeColumn(column: number, f: Float64Array, side: number): void {
    const { matrix, byColumn, positions } = this;
    const { structure, values } = matrix;
    const { fy, increments } = this.probe;
    const inverse = side / increments[column];
    if (byColumn && positions) {
      for (let k = byColumn.starts[column]; k < byColumn.starts[column + 1]; k++) {
        const row = byColumn.columns[k];
        const p = positions[k];
        if (side > 0 || !Number.isFinite(values[p])) values[p] = (f[row] - fy[row]) * inverse;
      }
      return;
    }
    let first = 0;
    let last = -1;
    let stride = 0;
    if (structure.kind === 'band') {
      first = Math.max(0, column - structure.upper);
      last = Math.min(f.length - 1, column + structure.lower);
      stride = structure.lower + structure.upper;
    } else if (structure.kind === 'block') {
      stride = structure.block;
      first = column - (column % stride);
      last = first + stride - 1;
    }
    for (let row = first, p = matrix.position(first, column); row <= last; row++, p += stride) {
      if (side > 0 || !Number.isFinite(values[p])) values[p] = (f[row] - fy[row]) * inverse;
    }
  }
}
